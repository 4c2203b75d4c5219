"""Which page shows each question."""

from typing import Any

from outlast.questions.claiming import CLAIMING
from outlast.questions.core.question import Question
from outlast.questions.four_futures import FOUR_FUTURES
from outlast.questions.frontier import FRONTIER
from outlast.questions.heatmap import HEATMAP
from outlast.questions.improve import IMPROVE
from outlast.questions.retirement import RETIREMENT
from outlast.questions.roth import ROTH
from outlast.questions.safe_spending import SAFE_SPENDING
from outlast.questions.scenarios import SCENARIOS
from outlast.questions.sensitivity import SENSITIVITY
from outlast.questions.strategies.question import STRATEGIES
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.questions.four_futures import FourFuturesPage
from outlast_desktop.views.questions.frontier import FrontierPage
from outlast_desktop.views.questions.heatmap import ClaimingPage, GridPage
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.views.questions.scenarios import ScenariosPage
from outlast_desktop.views.questions.spending import SpendingPage
from outlast_desktop.views.questions.tornado import TornadoPage
from outlast_desktop.views.strategy.compare_page import ComparePage
from outlast_desktop.views.strategy.improve_page import ImprovePage
from outlast_desktop.views.strategy.roth_page import RothPage

# A question that is not here gets the plain page, which shows its tables.
_PAGES: dict[Question, type[QuestionPage[Any]]] = {
    SAFE_SPENDING: SpendingPage,
    RETIREMENT: GridPage,
    CLAIMING: ClaimingPage,
    FRONTIER: FrontierPage,
    IMPROVE: ImprovePage,
    ROTH: RothPage,
    STRATEGIES: ComparePage,
    SENSITIVITY: TornadoPage,
    HEATMAP: GridPage,
    FOUR_FUTURES: FourFuturesPage,
    SCENARIOS: ScenariosPage,
}


def page_for(question: Question, document: PlanDocument) -> QuestionPage[Any]:
    return _PAGES.get(question, QuestionPage)(document, question)
