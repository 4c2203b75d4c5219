"""The Strategy tab."""

from outlast_desktop.views.questions.view import QuestionsView


class StrategyView(QuestionsView):
    tab = "Strategy"
