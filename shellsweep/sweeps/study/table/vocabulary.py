"""The words that engineers put over the columns of a table, in lower case."""


def _each(words: str) -> frozenset[str]:
    return frozenset(words.split())


DIAMETERS = _each("diameter diam dia od bore ø dn nps")
#: Usual names of quantities, under the last word of the inputs that they may stand for.
QUANTITIES = {
    "radius": _each("radius radii rad") | DIAMETERS,
    "thickness": _each("thickness thick thk thck wt wall gauge gage corrosion"),
    "length": _each("length len lgth span"),
    "height": _each("height ht"),
    "width": _each("width breadth"),
    "depth": _each("depth"),
    "spacing": _each("spacing pitch"),
    "count": _each("stringers stiffeners rings frames ribs"),
    "angle": _each("angle"),
    "pressure": _each("pressure press pres mawp maop meop mop mdp vacuum"),
    "load": _each("load loads loading force thrust compression tension shear fx fz nx ny nxy"),
    "moment": _each("moment bending"),
    "torque": _each("torque torsion"),
    "spin": _each("spin speed rpm omega"),
    "gravity": _each("gravity acceleration accel"),
    "change": _each("temperature temp"),
    "factor": _each("factor fos sf fs fosy fosu safety"),
    "knockdown": _each("knockdown kdf imperfection ovality"),
    "efficiency": _each("efficiency"),
    "strength": _each("strength stress yield ys fy fty fcy sy smys uts ftu smts sigma allowable"),
    "modulus": _each("modulus young youngs emod stiffness"),
    "ratio": _each("poisson poissons nu"),
    "density": _each("density dens rho"),
    "expansion": _each("cte"),
}
#: The same for whole headings, without their spaces and punctuation.
QUANTITY_PHRASES = {
    "radius": _each("innerdia outerdia"),
    "thickness": _each("tnom tmin"),
    "pressure": _each("pint pext pmax pmin pdes deltap"),
    "count": _each("framecount stiffenercount ribcount"),
    "change": _each("deltat"),
    "strength": _each("rp02 reh"),
}
#: Whole headings that stand for a choice, whatever their cells hold.
CHOICE_PHRASES = {
    "material": _each("alloy mat matl steelgrade materialgrade materialname materialtype"),
    **dict.fromkeys(
        ["edge", "edges", "ends", "support"],
        _each("bc boundary boundarycondition boundaryconditions endcondition edgecondition fixity"),
    ),
}
#: Words that leave a symbol a symbol, as in ``Design P``.
QUALIFIERS = _each(
    "design applied working operating op rated nominal nom max min maximum minimum mean inner "
    "outer internal external int ext axial hoop delta limit ult ultimate proof burst test"
)
#: Words that make a column a numbering, as in ``Load case``.
NUMBERING = _each("case id no nr")
COUNTERS = _each("id no nr lc i n") | {""}
#: Words of columns that only keep records, whatever remark follows them in brackets.
RECORDS = NUMBERING | _each(
    "name label tag number index item serial ref reference revision rev version year date "
    "note notes comment comments remark remarks description batch lot run step combination "
    "priority rank qty quantity count cost price"
)
#: With these, a load is what a specimen carried and not what is applied.
OUTCOMES = _each("test failure collapse measured experimental")
#: What brackets may hold that is surely not a physical unit.
REMARKS = _each(
    "optional required old new internal external approx approximate estimated est if any ref info "
    "text number no id pcs yes y usd eur gbp chf jpy of to"
)
