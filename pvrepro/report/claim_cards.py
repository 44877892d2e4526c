"""Claims as HTML: the headline claims at the top of a chapter, and all of them at its end."""

from collections.abc import Mapping, Sequence
from typing import Any

from pvrepro.replication.claims import NOT_CHECKABLE, VERDICTS, Claim, depends_on_seed
from pvrepro.report.markup import badge, css_class, inline, plain

SEED_MARK = "depends on the seed"

Recorded = Mapping[str, Mapping[str, Any]]  # by id, for the claims that this run cannot judge


def count_verdicts(claims: Sequence[Claim]) -> dict[str, int]:
    """Return how many claims got each verdict."""
    return {name: sum(claim.outcome.verdict == name for claim in claims) for name in VERDICTS}


def verdict_badges(verdict: str, pass_rate: float | None, prefix: str = "") -> str:
    """Return a verdict, and its mark if it depends on the seed."""
    mark = f" {badge(SEED_MARK, 'seed')}" * depends_on_seed(pass_rate)
    return badge(prefix + verdict, verdict) + mark


def headlines_html(chapter: str, claims: Sequence[Claim], recorded: Recorded) -> str:
    """Return the headline claims as claim, verdict and why."""
    rows = "".join(
        f'<div class="pv-headline {css_class(claim.outcome.verdict)}">'
        f'<p><a href="#{chapter}-claim-{claim.id}">{inline(claim.text)}</a></p>'
        f"<p>{_badges(claim, recorded)}</p><p>{inline(str(claim.why))}</p></div>"
        for claim in claims
        if claim.why
    )
    titles = '<div class="pv-headline"><p>The paper claims</p><p>Verdict</p><p>Why</p></div>'
    return rows and f'<div class="pv-headlines" id="{chapter}-verdict">{titles}{rows}</div>'


def claims_html(chapter: str, claims: Sequence[Claim], recorded: Recorded, topic: str = "") -> str:
    """Return claims with their evidence, folded by topic. A group of claims is shown as one."""
    parts = []
    for title, members in _by(claims, lambda claim: claim.topic or topic).items():
        groups = _by(members, lambda claim: claim.group or claim.id).values()
        cards = "\n".join(_group(chapter, group, recorded) for group in groups)
        if title:
            cards = (
                f"<details><summary>{inline(title)} {_counts(members)}</summary>{cards}</details>"
            )
        parts.append(cards)
    return "\n".join(parts)


def full_profile_html(chapter: str, claims: Sequence[Claim], differing: Recorded) -> str:
    """Return how the recorded verdicts of the full profile compare with those on the page."""
    items = [
        f'<li><a href="#{chapter}-claim-{claim.id}">{inline(claim.text)}</a> '
        f"{verdict_badges(full['verdict'], full['pass_rate'], 'recorded: ')}</li>"
        for claim in claims
        if (full := differing.get(claim.id))
    ]
    result = f"changes {len(items)} of these verdicts:" if items else "gives the same verdicts."
    opening = "<b>Recorded:</b> the <code>full</code> profile, with seed 1 and the measured data,"
    return f"<p>{opening} {result}</p>" + f"<ul>{''.join(items)}</ul>" * bool(items)


def _by(claims: Sequence[Claim], key: Any) -> dict[str, list[Claim]]:
    grouped: dict[str, list[Claim]] = {}
    for claim in claims:
        grouped.setdefault(key(claim), []).append(claim)
    return grouped


def _counts(claims: Sequence[Claim]) -> str:
    badges = [badge(f"{n} {name}", name) for name, n in count_verdicts(claims).items() if n]
    if marked := sum(depends_on_seed(claim.outcome.pass_rate) for claim in claims):
        badges.append(badge(f"{marked} depend{'s' * (marked == 1)} on the seed", "seed"))
    return " ".join(badges)


def _badges(claim: Claim, recorded: Recorded) -> str:
    found = claim.outcome
    badges = verdict_badges(found.verdict, found.pass_rate)
    if found.verdict == NOT_CHECKABLE and (earlier := recorded.get(claim.id)):
        badges += " " + verdict_badges(earlier["verdict"], earlier["pass_rate"], "recorded: ")
    return badges


def _group(chapter: str, claims: Sequence[Claim], recorded: Recorded) -> str:
    cards = "\n".join(_card(chapter, claim, recorded) for claim in claims)
    if len(claims) == 1:
        return cards
    sources = ", ".join(dict.fromkeys(claim.source for claim in claims))
    title = f"{inline(claims[0].group)} ({plain(sources)}) {_counts(claims)}"
    return f'<details class="pv-claim"><summary>{title}</summary>{cards}</details>'


def _card(chapter: str, claim: Claim, recorded: Recorded) -> str:
    """Return one claim as a card, which a phone shows better than a row of eleven columns."""
    found, anchor = claim.outcome, f"{chapter}-claim-{claim.id}"
    facts = {
        "Published": found.published,
        "Ours": found.ours,
        "Rule": found.rule,
        "Pass rate": "" if found.pass_rate is None else f"{100 * found.pass_rate:.0f} %",
        "Cause": found.cause,
        "Note": found.note,
    }
    evidence = " ".join(
        f"<b>{name}:</b> {inline(text.rstrip('.'))}." for name, text in facts.items() if text
    )
    return (
        f'<div class="pv-claim {css_class(found.verdict)}" id="{anchor}">'
        f'<p>{inline(claim.text)} (<a href="#{anchor}">{plain(claim.source)}</a>) '
        f'{_badges(claim, recorded)}</p><p class="pv-note">{evidence}</p></div>'
    )
