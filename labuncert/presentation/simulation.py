"""A Monte Carlo simulation in words and figures (JCGM 101)."""

from labuncert import gum
from labuncert.gum.results import Interval
from labuncert.presentation import figures
from labuncert.presentation.figures import beside, figure, with_unit
from labuncert.presentation.statement import interval_text
from labuncert.text import Message, message


def simulation_facts(
    evaluation: gum.Evaluation, simulation: gum.Simulation
) -> list[tuple[Message, str]]:
    """What a reader needs to judge the simulation, and to repeat it."""
    unit, p = evaluation.unit, figures.probability(simulation.p)
    # Not u, which heavy tails can make as large as they like.
    spread = (simulation.symmetric[1] - simulation.symmetric[0]) / 4

    def interval(ends: Interval) -> str:
        return interval_text(beside(ends[0], spread), beside(ends[1], spread), unit)

    trials = message("Trials, chosen adaptively") if simulation.adaptive else message("Trials")
    facts = [
        (trials, f"{simulation.trials:,}".replace(",", " ")),
        (message("Seed"), str(simulation.seed)),
        (message("Mean"), with_unit(beside(simulation.mean, spread), unit)),
        (message("Standard uncertainty"), with_unit(figure(simulation.u), unit)),
        (message("Symmetric %(p)s interval", p=p), interval(simulation.symmetric)),
        (message("Shortest %(p)s interval", p=p), interval(simulation.shortest)),
        (message("First-order %(p)s interval", p=p), interval(simulation.validation.interval)),
    ]
    if simulation.within_limits is not None:
        within = figures.percentage(simulation.within_limits)
        facts.append((message("Trials within the limits"), within))
    return facts


def validation_sentence(evaluation: gum.Evaluation, simulation: gum.Simulation) -> Message:
    """The comparison of section 8, with its figures."""
    validation = simulation.validation
    return message(
        "The ends of the first-order interval differ from the symmetric interval's by %(low)s and "
        "%(high)s; the tolerance is %(tolerance)s (JCGM 101, section 8).",
        low=with_unit(figure(validation.low_difference, 2), evaluation.unit),
        high=with_unit(figure(validation.high_difference, 2), evaluation.unit),
        tolerance=with_unit(figure(validation.tolerance), evaluation.unit),
    )


def validation_verdict(simulation: gum.Simulation) -> Message:
    if simulation.validated:
        return message("First-order result validated")
    return message("First-order result not validated")
