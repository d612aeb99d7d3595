"""A plane frame cut into many plain beam elements, in floats: buckling by scipy's eigenvalues, collapse by its LP.

Point loads must fall on the mesh. Spread loads are uniform, and lumped at its nodes; for buckling, with the
couples that clamp each element.
"""

from collections import defaultdict
from itertools import count, pairwise

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import linprog
from scipy.sparse import block_diag, lil_matrix

from rdm_symbolic.model.loads import NodeLoad, PointLoad


class Mesh:
    """Each element has three strains: its lengthening, and the turn of each end from its chord."""

    def __init__(self, problem, values, cuts):
        self.number = lambda expr: float(expr.subs(values))
        self.index, self.fresh = defaultdict(lambda: next(self.fresh)), count()
        self.loads = {False: defaultdict(float), True: defaultdict(float)}
        self.couples = {False: defaultdict(float), True: defaultdict(float)}
        self.elements, self.springs, self.held = [], [], set()
        for member in problem.members.values():
            self._add_member(problem, member, cuts if "M" in member.stiffness else 1)
        for node, support in problem.supports.items():
            self.held |= {self.index[node, axis] for axis in support.imposed}
            self.springs += [({self.index[node, axis]: 1}, self.number(k)) for axis, k in support.springs.items()]
        for load in (load for load in problem.loads if isinstance(load, NodeLoad)):
            for axis, force in enumerate(load.components):
                self.loads[load.constant][self.index[load.node, axis]] += self.number(force)
        used = {i for element in self.elements for form in element[2] for i in form}
        self.free = {i: k for k, i in enumerate(sorted(used - self.held))}

    def _add_member(self, problem, member, cuts):
        first, second = (np.array([self.number(x) for x in problem.nodes[node]]) for node in member.ends)
        length = np.hypot(*(second - first))
        (c, s), h = (second - first) / length, length / cuts
        places = [member.ends[0], *((member.name, k) for k in range(1, cuts)), member.ends[1]]
        points = [[self.index[place, axis] for axis in range(3)] for place in places]
        for end in (0, 1):
            if (end, "M") in member.releases or end in member.joints:
                node, points[-end][2] = points[-end][2], next(self.fresh)
                if end in member.joints:
                    self.springs.append(({node: 1, points[-end][2]: -1}, self.number(member.joints[end])))
        for a, b in pairwise(points):
            chord = {a[0]: s / h, a[1]: -c / h, b[0]: -s / h, b[1]: c / h}
            turns = [{point[2]: 1} | {i: -x for i, x in chord.items()} for point in (a, b)]
            self.elements.append((member, h, [{a[0]: -c, a[1]: -s, b[0]: c, b[1]: s}, *turns, chord]))
        for load in (x for x in problem.loads if not isinstance(x, NodeLoad) and x.member == member.name):
            loads = self.loads[load.constant]
            if isinstance(load, PointLoad):
                for i, force in zip(points[round(self.number(load.at) / h)], load.components, strict=True):
                    loads[i] += self.number(force)
                continue
            axis, q = "xy".index(load.component[1]), self.number(load.intensity)
            for a, b in pairwise(points):
                for point, side in ((a, 1), (b, -1)):
                    loads[point[axis]] += q * h / 2
                    self.couples[load.constant][point[2]] += side * q * (-s, c)[axis] * h * h / 12

    def _rows(self, forms):
        rows = lil_matrix((len(forms), len(self.free)))
        for k, form in enumerate(forms):
            for i in form.keys() & self.free.keys():
                rows[k, self.free[i]] = form[i]
        return rows.tocsr()

    def buckling(self):
        def matrix(blocks):
            return (strains.T @ block_diag(blocks) @ strains).toarray()

        strains = self._rows([form for _, _, forms in self.elements for form in forms])
        given = [{force: self.number(k) for force, k in member.stiffness.items()} for member, _, _ in self.elements]
        lengths = [h for _, h, _ in self.elements]
        rigid = 1e3 * max(k.get("M", 0) / h**2 for k, h in zip(given, lengths, strict=True))
        axial = np.array([k.get("N", rigid) / h for k, h in zip(given, lengths, strict=True)])
        bent = np.array([[0, 0, 0, 0], [0, 4, 2, 0], [0, 2, 4, 0], [0, 0, 0, 0]])
        bowed = np.array([[0, 0, 0, 0], [0, 4, -1, 0], [0, -1, 4, 0], [0, 0, 0, 30]]) / 30
        parts = zip(axial, given, lengths, strict=True)
        elastic = matrix([np.diag([n, 0, 0, 0]) + k.get("M", rigid * h * h) / h * bent for n, k, h in parts])
        for form, k in self.springs:
            elastic += k * (self._rows([form]).T @ self._rows([form])).toarray()
        geometric = {}
        for constant, loads in self.loads.items():
            applied = self._rows([loads, self.couples[constant]]).toarray().sum(axis=0)
            forces = axial * (strains @ np.linalg.solve(elastic, applied))[::4]
            geometric[constant] = matrix([n * h * bowed for n, h in zip(forces, lengths, strict=True)])
        return 1 / eigh(-geometric[False], elastic + geometric[True], eigvals_only=True)[-1]

    def collapse(self):
        bounds = []
        for member, _, _ in self.elements:
            limit = defaultdict(lambda: np.inf, {key: self.number(x) for key, x in member.limits.items()})
            bounds += [(-limit.get("Nc", limit["Np"]), limit["Np"]), *[(-limit["Mp"], limit["Mp"])] * 2]
        forms = [form for _, _, forms in self.elements for form in forms[:3]] + [form for form, _ in self.springs]
        balance = self._rows([*forms, {i: -x for i, x in self.loads[False].items()}]).T
        bounds += [(None, None)] * (len(self.springs) + 1)
        constant = self._rows([self.loads[True]]).toarray()[0]
        return linprog([0] * len(forms) + [-1], A_eq=balance, b_eq=constant, bounds=bounds).x[-1]
