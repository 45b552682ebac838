"""Why a publication's figures differ from the exact ones, by the name of the example."""

from labuncert.text import message

_ROUNDS_AS_IT_GOES = message(
    "The publication rounds its intermediate figures; this program rounds only the last."
)
_SIMULATED = message("The Monte Carlo figures differ as any two simulations do.")

REMARKS = {
    "gum-h1-end-gauge": message("The guide rounds u to 32 nm before it multiplies by k."),
    "gum-h2-R-rounded": message(
        "The inputs are the guide's rounded means and correlations, so u differs a little from the "
        "0.071 Ω that the readings themselves give."
    ),
    "ea-s2-weight": _ROUNDS_AS_IT_GOES,
    "ea-s4-gauge-block-raw": message(
        "The first-order u leaves out a product of two quantities that are both zero, so only the "
        "value is compared with the guide's."
    ),
    "ea-s6-power-sensor": _ROUNDS_AS_IT_GOES,
    "ea-s10-calliper-trapezoid": message("The figures are in μm, and the guide gives U one digit."),
    "jcgm101-923-rectangular": _SIMULATED,
    "jcgm101-93-mass": _SIMULATED,
    "quam-a1-table": message(
        "The guide estimates the sensitivities by finite differences, and rounds u to 0.9 mg/L "
        "before it doubles it."
    ),
    "flame-before-wash": message(
        "The paper takes 16.9 s for the mean of 16.91 s, leaves the flame height out of its sum, "
        "and rounds U up."
    ),
    "flame-after-wash": _ROUNDS_AS_IT_GOES,
    "ash-high": message("The paper's value is the mean of results that it had already rounded."),
    "ash-low": _ROUNDS_AS_IT_GOES,
    "vapour-socks": message(
        "The paper rounds as it goes, and its working mixes absolute with relative terms. Its "
        "final figure follows if the balance is counted in both weighings, as it is here."
    ),
    "scorch-temperature-ironing": _ROUNDS_AS_IT_GOES,
    "scorch-temperature-sublimation": _ROUNDS_AS_IT_GOES,
    "scorch-error-ironing": _ROUNDS_AS_IT_GOES,
    "scorch-error-sublimation": _ROUNDS_AS_IT_GOES,
}
