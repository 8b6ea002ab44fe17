"""Where the two bounds disagree, and the next mesh."""

import math
from dataclasses import dataclass

import numpy as np

from agsfem.analyses.bounds import bernstein
from agsfem.analyses.bounds.bound import State
from agsfem.analyses.bounds.fields import velocity_gradients
from agsfem.analyses.bounds.section import Section
from agsfem.analyses.bounds.splitting import cut, with_fans
from agsfem.arrays import Floats, Indices
from agsfem.meshing.adapt import remesh
from agsfem.meshing.mesh import Mesh
from agsfem.meshing.singular import singular_points
from agsfem.model import Model

P = dict(
    mix=0.0,
    raw=0,
    first=150,
    fan=0.3,
    exp=0.5,
    aspect=3.0,
    grad=2.5,
    lo=0.4,
    hi=10.0,
    fanexp=0.5,
    grow=1.8,
    tip=1.0,
    tipfan=1.0,
    floor=1.0,
    up=1.0,
)
_EQUILATERAL = math.sqrt(3) / 4


@dataclass(frozen=True)
class Layout:
    """A mesh of the whole model, and the width of the triangles in the fan at each singular point."""

    mesh: Mesh
    fans: dict[tuple[float, float], float]

    def section(self, model: Model) -> Section:
        """The section on this mesh, with its fans."""
        mesh, singular = self.mesh, _fan_points(model, self.mesh)
        for level in _kinks(model, mesh):
            mesh = cut(model, mesh, 1, level)
        usual = max(P["fan"], 0.05 * len(singular) ** 0.5)
        angles = np.array([self.fans.get(_key(mesh, point), usual) for point in singular])
        return Section(model, with_fans(model, mesh, singular, angles), singular)


def _fan_points(model: Model, mesh: Mesh) -> Indices:
    """The singular points, and the corners and changes of material on the free boundary.

    Stress is not singular at those, but in cohesionless soil it grows from zero differently in each direction.
    """
    section = Section(model, mesh, np.empty(0, dtype=np.intp))
    outline, own = section.left[section.right < 0], section.mesh
    following = np.zeros(len(mesh.points), dtype=np.intp)
    following[own.sides[outline, 0]] = outline
    after = following[own.sides[outline, 1]]
    joined = own.sides[after, 0] == own.sides[outline, 1]
    held = np.isin(np.arange(len(own.sides)), [side for _, _, sides in section.holders for side in sides])
    names = np.array([region.material for region in model.regions])[own.regions]
    bent = (section.tangents[outline] * section.tangents[after]).sum(axis=1) < math.cos(math.radians(10))
    changes = joined & (bent | (names[outline // 3] != names[after // 3])) & ~(held[outline] & held[after])
    return np.union1d(singular_points(model, mesh), own.sides[outline[changes], 1])


def _key(mesh: Mesh, point: int) -> tuple[float, float]:
    x, y = mesh.points[point].tolist()
    return x, y


def _kinks(model: Model, mesh: Mesh) -> list[float]:
    """The levels at which a strength stops being linear in y, which no triangle may straddle."""
    found = set()
    for material in model.materials.values():
        level = getattr(material, "reference_level", None)
        if level is not None:
            offset = material.conic_form(
                level + mesh.extent * np.array([-1.0, 0, 1]), model.axisymmetric
            ).offset
            if not np.allclose(offset[0] + offset[2], 2 * offset[1]):
                found.add(level)
    return sorted(found)


def first_layout(model: Model, mesh: Mesh) -> Layout:
    """A coarse mesh, graded as the given one is."""
    wanted = min(P["first"], model.analysis.max_elements / 2)
    if len(mesh.triangles) > 1.5 * wanted:
        density = _at_points(mesh, np.log(wanted / len(mesh.triangles) / mesh.areas))
        metric = (np.exp(density) * _EQUILATERAL)[:, None, None] * np.eye(2)
        mesh = remesh(model, mesh, metric, P["grad"])
    return Layout(mesh, {})


def local_gaps(section: Section, static: State, kinematic: State) -> Floats:
    """Each triangle's share of the gap: the power of one bound's plastic flow on the other's unused strength.

    For the upper bound's mechanism these sum, by virtual work, to the difference of the bounds. But they are
    blind outside it, where a coarse mesh can still hold the lower bound down; the lower bound's own dual
    shows that. If one bound has no stresses, the other's flow alone stands in.
    """
    shares = []
    for flowing, stressed in ((kinematic, static), (static, kinematic)):
        gaps = np.zeros(len(section.areas))
        for key, flows in flowing.flows.items() if flowing.has_mechanism else ():
            cells = flowing.bound.program.blocks[key].cells
            if flows.size and (cells >= 0).all():
                power = flows * _slack_at(stressed, flowing, key) if stressed.has_stresses else abs(flows)
                np.add.at(gaps, cells if key[0] == "soil" else cells // 3, abs(power.sum(axis=(1, 2))))
        shares.append(gaps / (gaps.sum() or 1) + 1e-9)
    return P["up"] * shares[0] + shares[1]


def _slack_at(stressed: State, flowing: State, key: tuple[str, str]) -> Floats:
    """One bound's slack, averaged to the points of a block of the other."""
    kind, name = key
    source, target = stressed.bound.scheme, flowing.bound.scheme
    block = target.program.blocks[key]
    if kind == "soil":
        return bernstein.means(target.stress_degree, source.stress_degree) @ stressed.slacks[key]
    if kind == "band":
        triangles = np.searchsorted(source.program.blocks["soil", name].cells, block.cells // 3)
        along = bernstein.on_sides(source.stress_degree)[block.cells % 3]
        slack = stressed.slacks["soil", name][triangles[:, None], along]
    else:
        slack = stressed.slacks[key]
    return bernstein.means(block.columns.shape[1] - 1, slack.shape[1] - 1, 2) @ slack


def next_layout(
    layout: Layout, section: Section, static: State, kinematic: State, elements: float
) -> tuple[Layout, Section]:
    """A mesh of about so many triangles of present soil, which spreads the gap evenly over them."""
    gaps = local_gaps(section, static, kinematic)
    parts = _parts(gaps, elements)
    whole, triangles = section.whole, section.mesh.triangles
    logs = np.log(np.maximum(1 / whole.areas / 2, 30 / whole.extent**2))
    logs[section.kept] = np.log(parts / section.mesh.areas)
    density = np.exp(_at_points(whole, logs, np.where(section.kept, 1.0, 1e-6)))
    shapes = _shapes(section, static, kinematic)
    fans = {}
    for point in section.singular.tolist():
        own = (triangles == point).any(axis=1)
        if own.any():
            old = layout.fans.get(_key(whole, point), max(P["fan"], 0.05 * len(section.singular) ** 0.5))
            fans[_key(whole, point)] = float(
                np.clip(old / parts[own].mean() ** P["fanexp"] / P["tipfan"], 0.04, 0.8)
            )
    density[section.singular] *= P["tip"]
    metric = (density * _EQUILATERAL)[:, None, None] * shapes
    for _ in range(4):
        layout = Layout(remesh(section.model, whole, metric, P["grad"]), fans)
        found = layout.section(section.model)
        ratio = elements / len(found.areas)
        if 0.85 < ratio < 1.15 and len(found.areas) <= section.model.analysis.max_elements:
            break
        metric *= 0.97 * ratio
    return layout, found


def _parts(gaps: Floats, elements: float) -> Floats:
    """Into how many triangles each should be divided, if its gap falls in inverse proportion."""
    wanted = (gaps + 1e-9 * gaps.mean()) ** P["exp"]
    parts = np.ones(len(gaps))
    for _ in range(30):
        wanted *= elements / (parts.sum() if _ else wanted.sum())
        parts = np.clip(wanted, P["lo"], P["hi"])
    return parts


def _at_points(mesh: Mesh, values: Floats, weights: Floats | None = None) -> Floats:
    """The mean of the triangles' values (m, ...) around each point."""
    weights = np.ones(len(values)) if weights is None else weights
    weights = weights.reshape(-1, *[1] * (values.ndim - 1))
    total, count = np.zeros((2, len(mesh.points), *values.shape[1:]))
    np.add.at(total, mesh.triangles, (values * weights)[:, None])
    np.add.at(count, mesh.triangles, weights[:, None])
    return total / np.maximum(count, 1e-300)


def _shapes(section: Section, static: State, kinematic: State) -> Floats:
    """(n, 2, 2) of determinant one: short across the shear bands, and long where velocity changes little."""
    shapes = np.tile(np.eye(2), (len(section.points), 1, 1))
    if not kinematic.has_mechanism:
        return shapes
    at, weights = bernstein.quadrature(3)
    slopes = velocity_gradients(kinematic, at)
    shear = np.hypot(slopes[..., 0, 0] - slopes[..., 1, 1], slopes[..., 0, 1] + slopes[..., 1, 0])
    size = np.linalg.norm(slopes, axis=(2, 3)) + 1e-300
    tensors = np.einsum("mpci,mpcj,mp,p->mij", slopes, slopes, shear / size**2, weights)
    faint = 1e-3 * np.average(shear @ weights, weights=section.areas) * P["floor"] + 1e-300
    tensors = _at_points(section.mesh, tensors, section.areas) + faint * np.eye(2)
    tensors /= np.einsum("nii->n", tensors)[:, None, None]
    if static.has_stresses:
        from agsfem.analyses.bounds.fields import _stresses

        st = _stresses(static, np.full((1, 3), 1 / 3))[:, 0]
        dev = np.column_stack([(st[:, 0] - st[:, 1]) / 2, st[:, 3]])
        dev /= np.linalg.norm(dev, axis=1, keepdims=True) + 1e-9 * section.stress
        nodal = _at_points(section.mesh, dev)
        g = np.einsum("mac,mad->mcd", nodal[section.mesh.triangles], section.gradients)
        T = _at_points(section.mesh, np.einsum("mci,mcj->mij", g, g), section.areas) + 1e-3 * np.eye(2)
        T /= np.einsum("nii->n", T)[:, None, None]
        tensors = (1 - P["mix"]) * tensors + P["mix"] * T
    values, vectors = np.linalg.eigh(tensors)
    aspect = np.minimum(np.sqrt(values[:, 1] / (abs(values[:, 0]) + 1e-12)), P["aspect"])
    aspect[section.singular] = 1
    return np.einsum("nij,nj,nkj->nik", vectors, np.column_stack([1 / aspect, aspect]), vectors)
