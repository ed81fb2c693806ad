"""The language of formulas: what it computes, and what it refuses. Nothing here compiles."""

import math
import operator

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shellsweep.errors import InputError
from shellsweep.kernels.contract.formulas import Call
from shellsweep.sweeps.study.study import load_study

PARAMETERS = {"a": 1.5, "b": 0.25, "t": "2 mm", "push": "3 kN", "turn": "30 deg"}
INPUTS = {"material": "steel-a36", "radius": "0.3 m", "thickness": "20 mm", "pressure": "1 MPa"}
IN_PYTHON = {
    **vars(math),
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul},
    **{"divide": operator.truediv, "negative": operator.neg, "power": math.pow},
    **{"abs": abs, "min": lambda *x: min(x), "max": lambda *x: max(x), "sum": lambda *x: sum(x)},
}


def load(text, **tables):
    study = {"model": "round_plate", "parameters": PARAMETERS, "inputs": INPUTS}
    return load_study(study | {"derived": {"x": text}} | tables)


def worked_out(text):
    """The value and the unit, from the checked term."""
    study = load(text)
    (group,) = study.groups

    def value(term):
        if isinstance(term, Call):
            return IN_PYTHON[term.function](*map(value, term.arguments))
        return group.fixed[term] if isinstance(term, str) else term

    return value(dict(group.layout.formulas.after)["x"]), study.model.outputs["x"].unit


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("2 + 3 * 4 ^ 2 / 8", 8, ""),
        ("-2 ^ 2 + 2 ** 3 ** 2 + 2^-1", 508.5, ""),
        ("= 10 - 4 - 3 + +1", 4, ""),
        ("6 kg / 2 kg * 3", 9, ""),
        ("3/kg * 2 kg", 6, ""),
        ("2 m^2", 2, "m^2"),
        ("(2 m)^2", 4, "m^2"),
        ("2 m*radius", 0.6, "m^2"),
        ("1 m-radius", 0.7, "m"),
        ("1 m / t", 500, ""),
        ("7.85 g/cm^3 * 1 L", 7.85, "kg"),
        ("5 N/mm² * t", 1e4, "N/m"),
        ("push * radius", 900, "N*m"),
        ("push / (pi * t^2)", 3e3 / (math.pi * 4e-6), "Pa"),
        ("sqrt(radius * t)", 6e-4**0.5, "m"),
        ("t ^ (2/3) * t ^ (1/3)", 2e-3, "m"),
        ("1 in + 1 ft", 0.3302, "m"),
        ("radius * turn", 0.05 * math.pi, "m"),
        ("sin(turn) + cos(pi / 3) + tan(45°)", 2, ""),
        ("pi / 2 - turn", math.pi / 3, "rad"),
        ("atan2(radius, 300 mm) + asin(0.5)", math.radians(75), "rad"),
        ("max(0, -push, 2 kN) + abs(-1 N)", 2001, "N"),
        ("log(exp(2)) + ln(1) + log10(1000)", 5, ""),
        ("density * (600 rpm * radius)^2", 7830 * (6 * math.pi) ** 2, "Pa"),
        ("12e-6/K * 50 K + 5 %", 0.0506, ""),
        ("2 mm/s", 2e-3, "m/s"),
        ("1 / density", 1 / 7830, "m^3/kg"),
    ],
)
def test_values_and_units_by_hand(text, value, unit):
    assert worked_out(text) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("text", "cause", "pointed_at"),
    [
        ("3 * mass + 40", "this is a pure number, and the other is in kg", "40"),
        ("radius - pressure", "cannot subtract", "pressure"),
        ("turn + 30", "an angle", "30"),
        ("2 * thicknes", "did you mean 'thickness'", "thicknes"),
        ("mass / kg", "as in 1 kg", "kg"),
        ("2 radius", r"write 2 \* radius", "2 radius"),
        ("3 mPa", "likely a slip", "3 mPa"),
        ("3 flurbs", "cannot read the unit", "3 flurbs"),
        ("10 kN/t", "both a unit and a name", "/t"),
        ("max(a, 1,000)", "without commas", "1,000"),
        ("2,5", "decimal mark", None),
        ("log(radius)", "takes a pure number", "radius"),
        ("radius ^ a", "plain number", "a"),
        ("2 ^ radius", "pure number", "radius"),
        ("sqr(a)", "did you mean 'sqrt'", "sqr"),
        ("a (b + 1)", "to multiply", "a"),
        ("sqrt(a, b)", "one value", "sqrt(a, b)"),
        ("(a + b", "never closed", "("),
        ("a + b)", "never opened", ")"),
        ("a + * b", "value is missing", "*"),
        ("a b", "operator is missing", "b"),
        ("a < b", "only a constraint", "a < b"),
        ("edge + 1", "not a single number", "edge"),
        ("x + 1", "cycle: x uses x", "x"),
        ("1e999", "finite", "1e999"),
        ("__import__('os')", "has no meaning", "'"),
        ("(" * 65 + "a" + ")" * 65, "limit of 64", "("),
        ("-" * 900 + "a", "limit of 64", "-"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_gets_one_message_that_points_at_it(text, cause, pointed_at):
    with pytest.raises(InputError, match=f"^derived.x: .*{cause}") as caught:
        load(text)
    _, shown, pointer = str(caught.value).split("\n")
    marked = "".join(c for c, mark in zip(shown, pointer, strict=False) if mark == "^")
    assert marked == pointed_at or pointed_at is None


def test_limits_on_length_and_number():
    with pytest.raises(InputError, match="limit of 1,000"):
        load("a + " * 300 + "a")
    with pytest.raises(InputError, match="limit of 256"):
        load("a", derived={f"x{i}": "a" for i in range(257)})


def trees(children):
    """Text with only the brackets that it needs, how tightly it binds, and its value."""

    def binary(sign, left, right):
        rank = {"+": 1, "-": 1, "*": 2, "/": 2}[sign]
        assume(sign != "/" or abs(right[2]) > 1e-3)
        first = left[0] if left[1] >= rank else f"({left[0]})"
        second = right[0] if right[1] > rank else f"({right[0]})"
        how = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
        return f"{first} {sign} {second}", rank, how[sign](left[2], right[2])

    def within(part, rank):
        return part[0] if part[1] > rank else f"({part[0]})"

    return st.one_of(
        st.builds(binary, st.sampled_from("+-*/"), children, children),
        children.map(lambda x: (f"-{within(x, 3)}", 3, -x[2])),
        children.map(lambda x: (f"{within(x, 4)}^2", 4, x[2] ** 2)),
        children.map(lambda x: (f"sin({x[0]})", 5, math.sin(x[2]))),
        st.builds(lambda x, y: (f"max({x[0]}, {y[0]})", 5, max(x[2], y[2])), children, children),
    )


LEAVES = st.sampled_from([("a", 5, 1.5), ("b", 5, 0.25), ("pi", 5, math.pi)]) | st.floats(0, 9).map(
    lambda x: (repr(abs(x)), 5, abs(x))
)


@given(st.recursive(LEAVES, trees, max_leaves=10))
def test_any_arithmetic_has_the_value_of_its_tree(tree):
    text, _, value = tree
    assert worked_out(text) == (pytest.approx(value, rel=1e-12), "")


@given(
    st.lists(st.tuples(st.sampled_from(["t", "push", "pressure"]), st.integers(-2, 2)), max_size=2)
)
def test_a_product_of_powers_divided_by_its_own_unit_is_pure(powers):
    text = " * ".join(["1", *(f"{name}^{power}" for name, power in powers)])
    value, unit = worked_out(text)
    if unit:
        pure = load(f"({text}) / y", parameters=PARAMETERS | {"y": f"1 {unit}"})
        assert pure.model.outputs["x"].unit == ""
    values = {"t": 2e-3, "push": 3e3, "pressure": 1e6}
    assert value == pytest.approx(math.prod(values[name] ** power for name, power in powers))


WORDS = [*"+-*/^(),<=. '[]", "**", "a", "t", "mm", "2", "1e3", "max", "sin", "pi", "lambda", "²"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=9).map("".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused_with_its_place(text):
    try:
        assert "x" in load(text).outputs
    except InputError as error:
        assert str(error).startswith("derived.x: ")
