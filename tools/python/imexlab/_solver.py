"""The kinetic solver, with NumPy arrays."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._call import Progress, ProgressBar, arguments_for, warn
from ._commands import load
from ._studies import to_json
from ._tableau import Scheme

Array: TypeAlias = NDArray[np.float64]
Profile: TypeAlias = str | ArrayLike | Callable[..., ArrayLike]


class Moments(NamedTuple):
    """Profiles over the nodes x. ``pandas.DataFrame(moments._asdict())`` makes a table of them."""

    x: Array
    rho: Array
    u: Array
    T: Array
    stress: Array
    heat_flux: Array


class EndFluxes(NamedTuple):
    """What passes one end of the domain towards +x, in the frame of its wall."""

    mass_flux: float
    pressure: float
    shear_stress: float
    heat_flux: float


class Solver:
    """Solves ∂ₜf + v₁∂ₓf = (τ/ε)(G[f] − f), the BGK or ES-BGK equation, with an IMEX pair.

    The keywords are the keys of a case file, with its defaults. `initial` has the keys "rho", "u"
    and "T", or "f" alone, or is a list of pieces as in that file. Each value, and `eps`, is a
    number, a formula, an array over the nodes, or a function of them: of x, or for f of x and each
    velocity. Data from arrays or functions starts from the Maxwellian, unless it is `settled`.

    >>> solver = Solver("ars-443", {"rho": "1 + sin(pi*x)/5", "u": 1, "T": 1}, eps=1e-4, nx=40)
    >>> solver.advance_to(0.1).rho.shape
    (40,)
    """

    x: Array
    """The nodes in x."""
    v: Array
    """The nodes of each velocity axis."""
    dt: float
    """cfl·Δx/v_max, which `step` and `advance_to` take by default."""

    def __init__(
        self,
        scheme: Scheme,
        initial: Mapping[str, Profile] | Sequence[Mapping[str, Any]],
        *,
        eps: Profile,
        nx: int | None = None,
        domain: tuple[float, float] = (0, 2),
        boundary: Literal["periodic", "free-flow", "specular"] | Mapping[str, Any] = "periodic",
        model: Literal["bgk", "es-bgk"] | None = None,
        nu: float | None = None,
        tau: str | float | None = None,
        velocity_dimensions: int | None = None,
        nv: int | None = None,
        v_max: float | None = None,
        reduced: bool | None = None,
        space: Literal["weno5", "weno3", "upwind5", "upwind1", "fourier"] | None = None,
        equilibrium: Literal["sampled", "discrete"] | None = None,
        prepared: bool | None = None,
        settled: bool | None = None,
        cfl: float | None = None,
        constants: Mapping[str, Any] | None = None,
        threads: int | None = None,
    ) -> None:
        # The case reader takes only formulas, so each array gets a placeholder and is set later.
        profiles = {"eps": eps, **initial} if isinstance(initial, Mapping) else {"eps": eps}
        sampled = {key: x for key, x in profiles.items() if _is_sampled(x)}
        if unknown := profiles.keys() - {"eps", "rho", "u", "T", "f"}:
            raise ValueError(f"initial: the key {unknown.pop()!r} is not rho, u, T or f")
        if sampled.keys() - {"eps"}:
            if prepared:
                raise ValueError(
                    "prepared data needs the derivatives of formulas; use settled=True"
                )
            prepared = False
        dimensions = velocity_dimensions or (2 if model == "es-bgk" else 1)
        stand_in = {"f": "exp(-v1^2)" if dimensions == 1 else "exp(-v1^2 - v2^2)"}
        formulas = {
            key: stand_in.get(key, 1) if key in sampled else x for key, x in profiles.items()
        }
        if nx is None:
            nx = next((len(np.asarray(x)) for x in sampled.values() if not callable(x)), None)
        settings = {
            "schema": "imexlab.case/1",
            "scheme": "given",
            "times": [1],
            "eps": formulas.pop("eps"),
            "initial": formulas if isinstance(initial, Mapping) else initial,
            "nx": nx,
            "domain": domain,
            "boundary": boundary,
            "model": model,
            "nu": nu,
            "tau": tau,
            "velocity_dimensions": velocity_dimensions,
            "nv": nv,
            "v_max": v_max,
            "reduced": reduced,
            "space": space,
            "equilibrium": equilibrium,
            "prepared": prepared,
            "settled": settled,
            "cfl": cfl,
            "constants": constants,
        }
        case = _core.Case(to_json({key: x for key, x in settings.items() if x is not None}))
        self.x = case.x()
        self.v = np.array(case.v())
        self._shape = (len(self.x), *case.velocity_shape())
        for key, profile in sampled.items():
            case.set(key, self._sample(key, profile))
        tableau = load(scheme)._scheme
        self._solver = case.start(tableau, arguments_for("solve", [], {"threads": threads}))
        self._lock = threading.RLock()  # the GIL is released while it steps
        self.dt = self._solver.time_step(case.cfl())
        for warning in case.warnings(tableau):
            warn(warning)

    def __copy__(self) -> Solver:
        """An independent solver in the same state."""
        twin = object.__new__(type(self))
        with self._lock:
            vars(twin).update(vars(self), _solver=self._solver.copy(), _lock=threading.RLock())
        twin.x, twin.v = self.x.copy(), self.v.copy()
        return twin

    def __deepcopy__(self, memo: object) -> Solver:
        return self.__copy__()

    def _sample(self, key: str, profile: Any) -> Array:
        shape = self._shape if key == "f" else self._shape[:1]
        if callable(profile):
            x, *across_then_along = np.ix_(self.x, *[self.v] * (len(shape) - 1))
            profile = np.broadcast_to(profile(x, *reversed(across_then_along)), shape)
        if np.iscomplexobj(profile) or np.shape(profile) != shape:
            raise ValueError(
                f"{key}: expected real numbers of shape {shape}, not {np.shape(profile)}"
            )
        values = np.array(profile, dtype=float)
        if not np.isfinite(values).all():
            raise ValueError(f"{key}: a value is not finite")
        if values.ndim == 3 and not np.allclose(values, values[:, ::-1], rtol=1e-10, atol=1e-300):
            raise ValueError("f: it must be even in the velocities across x")
        return values.ravel()

    @property
    def time(self) -> float:
        with self._lock:
            return self._solver.time()

    @property
    def f(self) -> Array:
        """A copy of f, as [x, v₁] or [x, v₂, v₁]; in the reduced form, [x, (g, h), v₁]."""
        with self._lock:
            return self._solver.distribution().reshape(self._shape)

    def moments(self) -> Moments:
        """Density, velocity, temperature, stress and heat flux."""
        with self._lock:
            return Moments(*self._solver.moments())

    def shear(self) -> tuple[Array, Array]:
        """The velocity across x and the shear stress. They are empty unless a wall moves."""
        with self._lock:
            u2, stress = self._solver.shear()
        return u2, stress

    def end_fluxes(self) -> tuple[EndFluxes, EndFluxes]:
        """At the left and the right end of a domain that is not periodic."""
        with self._lock:
            left, right = self._solver.end_fluxes()
        return EndFluxes(*left), EndFluxes(*right)

    def distance_to_equilibrium(self) -> float:
        """‖f − M[f]‖₁/‖M[f]‖₁ over x and v, with M[f] the local Maxwellian."""
        with self._lock:
            return self._solver.distance_to_equilibrium()

    def step(self, dt: float | None = None) -> None:
        """One step. After a BlowUp the solver still holds the state before that step."""
        with self._lock:
            self._solver.step(self.dt if dt is None else dt)

    def advance_to(
        self, t: float, dt: float | None = None, *, progress: Progress = None
    ) -> Moments:
        """Steps up to the time t, and gives the moments there. After Ctrl-C it can go on."""
        bar = ProgressBar(progress)
        with self._lock:
            try:
                self._solver.advance(t, self.dt if dt is None else dt, bar.show)
            finally:
                bar.clear()
            return self.moments()


def _is_sampled(profile: Any) -> bool:
    return callable(profile) or np.ndim(profile) > 0
