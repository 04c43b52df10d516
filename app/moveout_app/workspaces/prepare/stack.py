"""The stack as it would be with no step but gain, to set beside the real one."""

from dataclasses import replace

from moveout.display import Panel, survey_panel
from moveout.display.steps import without_steps
from moveout.runtime import Progress
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout.workflows.stack import stack_recipe
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import SectionPlot


class RawStackPane(SectionPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, PaneResult[Panel](session, self._request))

    def _request(self) -> Request | None:
        if not self.session.state.picks.cdps:
            return None
        recipe = stack_recipe(self.session.line)
        return Request(
            self.session.survey, _stack, replace(recipe, flow=without_steps(recipe.flow))
        )


def _stack(recipe: StackRecipe, progress: Progress) -> Panel:
    survey = recipe.flow.survey
    return survey_panel(stack_cmps(recipe, survey.cdps, progress), survey)
