"""The Export menu, and the way back in for a scenario file."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import quota
from mse_app.access.levels import Access, require
from mse_app.exports.brief import Brief
from mse_app.exports.formats import FORMATS, export, file_name
from mse_app.scenario import scenario
from mse_app.scenario.file import ScenarioFile
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, icon
from mse_app.ui.criteria import added
from mse_app.ui.page import Outcome, View, action, action_name
from mse_app.ui.report_form import brief_of, in_link, report_form
from mse_core.catalogue import stock_by_id
from mse_core.i18n import N_, _

_USES = {
    "html": N_("To read, print or send"),
    "xlsx": N_("The scorecard and every figure"),
    "csv": N_("Every figure, for other programs"),
    "slick": N_("For colleagues who use Slick"),
    "toml": N_("To repeat this run exactly"),
}


def export_menu(shown: scenario.Scenario) -> Component:
    items = [
        action_button([_(label), html.Small(_(_USES[suffix]))], download, suffix)
        for suffix, label in FORMATS.items()
    ]
    items.insert(1, report_form(shown, download, _("The best rule")))
    items.append(action_button(_("Save, with a short link…"), go_to_save))
    opener = attrs(data_open_file=action_name(open_file))
    items.append(html.Button(_("Open a scenario file…"), className="button", **opener))
    title = html.Summary([icon("download"), _("Export")], className="button")
    return html.Details([title, html.Div(items)], className="export-menu")


@action(Access.VIEW)
def download(view: View) -> Outcome:
    suffix = view.argument
    content = export(view.scenario, suffix, None, view.progress, added(view), brief_of(view))
    return Outcome(download=(file_name(view.scenario, suffix), content))


@action(Access.VIEW)
def go_to_save(view: View) -> Outcome:
    changes, said = in_link(brief_of(view).checked(view.scenario))
    return Outcome(changes, "/saved", message="\n".join(said))


@action(Access.VIEW)
def open_file(view: View) -> Outcome:
    """The argument is the file's bytes, one to a character."""
    file = ScenarioFile.parse(view.argument.encode("latin-1", "replace"))
    stock = stock_by_id(file.stock)
    if file.all_refits:
        require(Access.CHANGE)  # It may have to be made and stored.
        quota.check()
    file = file.within_usual_time().refitted(stock, view.progress)
    if file.all_refits:
        quota.charge_refits(stock.id, file.all_refits)
    changes, said = in_link(Brief.of({**file.report}))
    query = file.query(stock).changed(changes)
    said += [*file.differences(stock), *scenario.Scenario(query).problems.values()]
    return Outcome(query.values, message="\n".join(said) or _("The scenario is open."))
