"""Every question, in the order of the window's pages and of the command line's help."""

from outlast.questions.answers import ANSWERS
from outlast.questions.claiming import CLAIMING
from outlast.questions.compare import COMPARE
from outlast.questions.four_futures import FOUR_FUTURES
from outlast.questions.frontier import FRONTIER
from outlast.questions.guardrails import GUARDRAILS
from outlast.questions.heatmap import HEATMAP
from outlast.questions.improve import IMPROVE
from outlast.questions.retirement import RETIREMENT
from outlast.questions.roth import ROTH
from outlast.questions.safe_spending import SAFE_SPENDING
from outlast.questions.scenarios import SCENARIOS
from outlast.questions.sensitivity import SENSITIVITY
from outlast.questions.strategies.question import STRATEGIES
from outlast.questions.this_year import THIS_YEAR

QUESTIONS = (
    ANSWERS,
    THIS_YEAR,
    SAFE_SPENDING,
    RETIREMENT,
    CLAIMING,
    SENSITIVITY,
    HEATMAP,
    FOUR_FUTURES,
    SCENARIOS,
    IMPROVE,
    ROTH,
    GUARDRAILS,
    FRONTIER,
    STRATEGIES,
    COMPARE,
)
