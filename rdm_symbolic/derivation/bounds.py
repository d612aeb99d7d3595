"""Bounds by energy, written out: the method of Ritz, trial forces, and the bracket."""

from collections.abc import Mapping, Sequence

import sympy as sp

from ..algebra.calculus import derivative
from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from ..methods.bounds import Bounds, Minimum, Ritz, Term, complementary_energy
from ..model.loads import ImposedStrain
from ..model.quantities import Quantity, StrainEnergy
from ..model.roles import measured_as
from ..model.survey import loaded_places
from . import statics
from .application import in_units
from .document import Document, Equation, Heading, Inline, Name
from .figures import Figures
from .forces import internal_forces
from .orders import choose_orders
from .script import Options, Script
from .statement import state
from .written import Applied, Partial, Range, factors, terms

_FEW_TERMS = 8


def derive_bounds(bounds: Bounds, options: Options) -> Document:
    minima = bounds.minima
    script = Script(bounds.analysis, [], options, reserved=[x for m in minima for x in m.values])
    with script.field.scope():
        chosen = choose_orders(script)
        state(script)
        script.write(script.say("bounds.seek_both" if len(minima) == 2 else "bounds.seek_one"), chosen)
        Figures(script).statement(with_released=bounds.complementary is not None)
        potential, complementary = script.notation.fresh("Pi", "Phi"), script.notation.fresh("Pi*", "Phi*")
        if bounds.ritz:
            _ritz(script, bounds.ritz, potential)
        if bounds.complementary:
            _forces(script, bounds, bounds.complementary, complementary)
        _bracket(script, bounds, potential, complementary)
        return script.titled("bounds.subject")


def _heading(script: Script, key: str) -> None:
    script.blocks.append(Heading(script.say.word(f"bounds.{key}")))


def _by_parameter(script: Script, x: Exact, parameters: Sequence[sp.Symbol], member: str | None = None) -> sp.Expr:
    """A polynomial in the parameters, term by term."""
    generators, parts = [script.field.symbol(p) for p in parameters], []
    if not generators or not x:
        return script.show(x, member)
    for powers, part in sorted(x.collect(generators).items(), key=lambda item: (sum(item[0]), item[0]), reverse=True):
        monomial = sp.Mul(*(p**k for p, k in zip(parameters, powers, strict=True)))
        if member:
            parts.append(script.show(part * script.exact(monomial), member))
        else:
            parts.append(factors(script.show(part), monomial))
    return terms(*parts)


def _ritz(script: Script, ritz: Ritz, potential: sp.Symbol) -> None:
    say, notation, trial, parameters = script.say, script.notation, ritz.admissible, list(ritz.minimum.values)
    is_level = all(shape.element.curve.tangent[0] == 1 for shape in trial.shapes.values())
    across = notation.letter("uy") if is_level else notation.fresh("u_n")
    along = notation.letter("ux") if is_level else notation.fresh("u_t")
    motions = {"V": across, "N": along, "M": notation.letter("rz")}
    motions = {f: x for f, x in motions.items() if f == "V" or any(s.motions[f] for s in trial.shapes.values())}
    _heading(script, "ritz")
    meanings = [say(f"bounds.motion_{f}{'_level' * (is_level and f == 'V')}", x=x) for f, x in motions.items()]
    left_out = [name for name in trial.shapes if name not in trial.trial]
    script.write(
        say("bounds.straight", len(left_out), members=script.names_of(left_out)) if left_out else (),
        say("bounds.trial", motions=say.listed(meanings)),
    )
    columns = {x: {name: shape.motions[f] for name, shape in trial.shapes.items()} for f, x in motions.items()}
    _table(script, columns, parameters)
    _admissible(script, ritz, parameters)
    stored, work = notation.fresh("U", "U_e"), notation.fresh("W_ext", "T_ext")
    kinds = dict.fromkeys(term.kind for term in ritz.stores)
    script.write(*(say(f"bounds.{kind}") for kind in ("spring", "bed") if kind in kinds), say("bounds.stored"))
    script.display([_sum(script, stored, ritz.stores, 2, ritz.stored, parameters)])
    if ritz.work:
        script.write(say("bounds.work"))
        script.display([_sum(script, work, ritz.loads, 1, ritz.work, parameters)])
    total = terms(stored, -work) if ritz.work else stored
    script.write(say("bounds.potential", definition=sp.Eq(potential, total, evaluate=False)))
    _minimise(script, ritz.minimum, potential)


def _admissible(script: Script, ritz: Ritz, parameters: Sequence[sp.Symbol]) -> None:
    say, trial, columns, meanings = script.say, ritz.admissible, {}, []
    for force, letter in (("M", "kappa"), ("N", "varepsilon"), ("V", "gamma")):
        strains = {
            name: trial.elastic_strains(name)[force] * (1 / shape.element.curve.speed)
            for name, shape in trial.shapes.items()
        }
        if any(strains.values()):
            columns[symbol := script.notation.fresh(letter)] = strains
            meanings.append(say(f"bounds.strain_{force}", x=symbol))
    imposed = say("bounds.less_imposed") if script.analysis.loading.strains else ()
    script.write(
        say("bounds.admissible", parameters=say("bounds.whatever", x=say.listed(parameters)) if parameters else ()),
        say("bounds.strains", strains=say.listed(meanings), imposed=imposed) if columns else (),
    )
    if columns:
        _table(script, columns, parameters)


def _table(script: Script, columns: Mapping[sp.Symbol, Mapping[str, Stepped]], parameters: Sequence[sp.Symbol]) -> None:
    rows: list[list[Inline]] = []
    for name, element in script.frame.elements.items():
        functions = [column[name] for column in columns.values()]
        for low, high, _ in Stepped(element.curve.extent).pieces(start for f in functions for start in f.starts):
            cells = (_by_parameter(script, f.formula_beyond(low), parameters, name) for f in functions)
            rows.append([Name(name) if not low else "", script.range(name, low, high), *cells])
    script.table(["", "", *columns], rows, 2)


def _sum(
    script: Script, label: sp.Symbol, parts: Sequence[Term], power: int, total: Exact, parameters: Sequence[sp.Symbol]
) -> Equation:
    def written(term: Term) -> sp.Expr:
        member = term.stretch[0] if term.stretch else None
        motion = script.show(term.motion, member)
        product = factors(script.show(term.weight, member), sp.Pow(motion, 2, evaluate=False) if power > 1 else motion)
        if term.stretch:
            name, low, high = term.stretch
            product = sp.Integral(product, (script.notation.variable(name), script.show(low), script.show(high)))
        return factors(sp.Rational(1, power), product)

    script.define(label, total)
    spelt = [terms(*map(written, parts))] if len(parts) <= _FEW_TERMS else []
    return Equation(tuple(dict.fromkeys((label, *spelt, _by_parameter(script, total, parameters)))))


def _minimise(script: Script, found: Minimum, label: sp.Symbol) -> None:
    say, parameters = script.say, list(found.values)
    script.define(label, found.energy)
    for symbol, value in found.values.items():
        if symbol not in script.meanings:
            script.define(symbol, value)
    if parameters:
        script.continue_with(say("bounds.least", len(parameters)))
        rates = {x: rate for x in parameters if (rate := derivative(found.energy, x))}
        script.display(
            Equation((Partial(label, x), _by_parameter(script, rates.get(x, script.field.zero), parameters), sp.S.Zero))
            for x in rates or parameters
        )
        script.write(() if found.is_unique else say("bounds.idle"), say("bresse.solution"))
    else:
        script.continue_with(say("bounds.value"))
    best = [Equation((x, script.show(value))) for x, value in found.values.items()]
    script.display([*best, Equation((label, script.show(found.least)))])


def _forces(script: Script, bounds: Bounds, found: Minimum, label: sp.Symbol) -> None:
    say, analysis = script.say, script.analysis
    statics.equilibrium(script)
    statics.redundants(script, *statics.degree(script, analysis.equilibrium))
    internal_forces(script)
    _heading(script, "complementary")
    symbols = [redundant.symbol for redundant in analysis.redundants]
    script.write(say("bounds.imposed_energy" if bounds.is_imposed else "bounds.strain_energy", energy=label))
    general = _by_parameter(script, complementary_energy(analysis, analysis.unknowns), symbols)
    variable = symbols[:1] if len(symbols) < 2 else [sp.Symbol(f"{symbols[0].name[0]}_i")]
    script.display([Equation((Applied(label, *variable) if symbols else label, general))])
    if not symbols:
        script.define(label, found.least)
        script.write(say("bounds.determinate"))
        return
    tried = [
        sp.Eq(symbol, script.show(x), evaluate=False)
        for symbol, x, itself in zip(symbols, bounds.redundants, analysis.unknowns, strict=True)
        if x != itself
    ]
    script.write(say("bounds.balanced", len(symbols)), say("bounds.tried", values=say.listed(tried)) if tried else ())
    _minimise(script, found, label)


def _bracket(script: Script, bounds: Bounds, potential: sp.Symbol, complementary: sp.Symbol) -> None:
    say, notation = script.say, script.notation
    _heading(script, "bracket")
    energy = notation.fresh("Pi_0*", "Phi_0*") if bounds.is_imposed else notation.letter("W")
    is_unloaded = all(isinstance(load, ImposedStrain) for load in script.problem.loads)
    names = {"lower": -potential, "exact": energy, "upper": complementary}
    script.write(
        say("bounds.exact_imposed" if bounds.is_imposed else "bounds.exact_loads", W=energy, minus=-energy),
        say("bounds.no_load", minus=-energy) if bounds.is_imposed and is_unloaded else (),
        say("bounds.from_below", bound=sp.Le(-potential, energy, evaluate=False)) if bounds.ritz else (),
        say("bounds.from_above", bound=sp.Le(energy, complementary, evaluate=False)) if bounds.complementary else (),
        say("bounds.compared"),
    )
    _compare(script, names, bounds.energies, StrainEnergy())
    if bounds.load is None:
        return
    (place, *_), delta = loaded_places(script.problem), notation.fresh("delta", "f", "d")
    names = {"lower": notation.fresh(f"{delta.name}_inf"), "exact": delta, "upper": notation.fresh(f"{delta.name}_sup")}
    order = [names[key] for key in bounds.displacements]
    script.write(
        say(
            "bounds.rotation" if getattr(place, "axis", 0) == 2 else "bounds.displacement",
            delta=delta,
            clapeyron=sp.Eq(factors(script.show(bounds.load), delta), 2 * energy, evaluate=False),
            bracket=Range(*order) if len(order) == 3 else sp.Le(*order, evaluate=False),
        )
    )
    _compare(script, names, bounds.displacements, place)


def _compare(script: Script, names: Mapping[str, sp.Expr], values: Mapping[str, Exact], kind: Quantity) -> None:
    """Each bound with its number: the value, or else its share of the exact one."""
    problem, equations, shares = script.problem, [], []
    for key, x in values.items():
        number = None
        if (value := _number(script, x)) is not None and not script.show(x).is_Integer:
            number = in_units(value, *(measured_as(kind, problem.space) if problem.has_units else (None, "")))
        if names[key].is_Symbol and names[key] not in script.definitions:
            script.define(names[key], x)
        equations.append(Equation((names[key], script.show(x)), boxed=True, number=number))
        if key != "exact" and isinstance(kind, StrainEnergy) and values["exact"]:
            share = _number(script, x / values["exact"])
            if x == values["exact"]:
                shares.append(script.say(f"bounds.{key}_reached"))
            elif share is not None:
                shares.append(script.say(f"bounds.{key}_share", gap=sp.Float(f"{abs(share - 1) * 100:.3g}")))
    script.display(equations)
    script.write(*shares)


def _number(script: Script, x: Exact) -> float | None:
    values = script.problem.values
    if not x.symbols <= values.keys() and not script.analysis.has_bed:
        return None
    number = script.analysis.closed(x).xreplace(values).evalf(20)
    return float(number) if number.is_Number and number.is_real else None
