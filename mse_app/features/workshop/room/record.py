"""A room's record, for the report and the workbook."""

from mse_app.access.network import Refused
from mse_app.exports import record
from mse_app.exports.brief import Brief
from mse_app.exports.formats import export, file_name
from mse_app.exports.record import moment
from mse_app.features.workshop.room import changes, points, rankings, votes
from mse_app.features.workshop.room.agreed import scenario_of
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rankings import Priorities, Rankings
from mse_app.features.workshop.room.rooms import GROUPS, question_of
from mse_app.features.workshop.room.seats import need_results
from mse_app.scenario.candidates import describe
from mse_app.storage.rooms import Room
from mse_core.arrays import Array
from mse_core.catalogue import stock_by_id
from mse_core.i18n import _
from mse_core.progress import Progress, silent


def room_file(
    code: str, suffix: str, progress: Progress = silent, brief: Brief | None = None
) -> tuple[str, bytes]:
    meeting = Meeting.of(code)
    room = meeting.room
    if meeting.me:
        raise Refused(_("Only the facilitator can do that."))
    need_results(room)
    scenario = scenario_of(room.scenario, {"mp": room.decision} if room.decision else {})
    content = export(
        scenario,
        suffix,
        record_of(meeting, progress),
        progress,
        points.added_metrics(scenario),
        brief,
    )
    return file_name(scenario, suffix), content


def record_of(meeting: Meeting, progress: Progress = silent) -> record.WorkshopRecord:
    priorities, ranked = Priorities.of(meeting), Rankings.of(meeting, progress)
    closed = [held for held in meeting.rounds if held.count]
    names = {
        _(label): [person.name for person in meeting.people if person.group == group]
        for group, label in GROUPS.items()
    }
    notes = [lock_note(meeting)]
    if ranked and priorities.sent:
        notes += [*ranked.agreement(), *priorities.agreement(), _(rankings.EXPLANATION)]
    for number, held in enumerate(closed[:-1], 1):
        words = _("Earlier vote {number}: {outcome}")
        notes.append(words.format(number=number, outcome=held.outcome()))
    return record.WorkshopRecord(
        title=question_of(meeting.room),
        participants={group: people for group, people in names.items() if people},
        proposals=proposals(meeting),
        points={
            group: dict(zip(priorities.titles, given.tolist(), strict=True))
            for group, given in priorities.means.items()
        },
        rankings={g: _ranking(ranked, given) for g, given in priorities.means.items() if ranked},
        vote=_vote(closed[-1]) if closed else None,
        decision="\n".join(filter(None, [decision(meeting.room), meeting.room.reasons])),
        mp=meeting.room.decision,
        notes=notes,
        amendments=changes.amendments(meeting.room, meeting.scenario.stock),
    )


def proposals(meeting: Meeting) -> list[record.Proposal]:
    scenario = meeting.scenario
    pinned = [rule.procedure for rule in scenario.pinned]
    return [
        record.Proposal(
            describe(scenario.stock, proposal.mp),
            proposal.mp,
            author.name,
            _(GROUPS[author.group]),
            proposal.comment,
            scenario.study.can_run(proposal.mp) and scenario.study.procedure(proposal.mp) in pinned,
        )
        for proposal, author in meeting.proposals
    ]


def decision(room: Room) -> str:
    if not room.decision:
        return _("No rule was agreed.") if room.decided_at else ""
    rule = describe(stock_by_id(room.stock), room.decision)
    return _("The room chose: {rule}.").format(rule=rule)


def lock_note(meeting: Meeting) -> str:
    room = meeting.room
    if not room.locked_at:
        return _("The objectives are not locked.")
    words = _("The objectives were locked at {time}, with results already open to the room.")
    if room.holds_results:
        words = _("The objectives were locked at {time}, before results were opened to the room.")
    return words.format(time=moment(room.locked_at))


def _ranking(ranked: Rankings, given: Array) -> record.Ranking:
    scores = zip((rule.label for rule in ranked.rules), ranked.scores(given).tolist(), strict=True)
    return sorted(scores, key=lambda pair: -pair[1])


def _vote(held: votes.Round) -> record.Vote:
    count = held.count
    assert count
    order = sorted(range(len(held.rules)), key=count.places.__getitem__)
    scores = [(held.rules[option].label, float(count.scores[option])) for option in order]
    return record.Vote(_(votes.METHOD), _(votes.EXPLANATION), count.ballots, scores, held.outcome())
