import pytest

from outlast import simulate
from outlast.questions.catalog import QUESTIONS
from outlast.simulation.runner import clear_results
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.views.questions.catalog import page_for


@pytest.fixture
def settle(qtbot):
    def settle(page):
        qtbot.waitUntil(lambda: not any(each.is_busy for each in page.findChildren(Worker)), timeout=120_000)
        return page

    return settle


@pytest.fixture
def show(qtbot):
    def show(build, plan, reruns=True):
        """As the window does, it presents a result after each edit."""
        clear_results()
        document = PlanDocument(plan)
        page = build(document)
        document.setParent(page)
        qtbot.addWidget(page)
        if reruns:
            document.plan_changed.connect(lambda changed: page.present(simulate(changed)))
        page.resize(900, 560)
        page.show()
        page.present(simulate(plan))
        return page

    return show


@pytest.fixture
def opened(show, settle):
    def opened(title, plan, reruns=True, waits=True):
        question = next(each for each in QUESTIONS if each.title == title)
        page = show(lambda document: page_for(question, document), plan, reruns)
        return settle(page) if waits else page

    return opened
