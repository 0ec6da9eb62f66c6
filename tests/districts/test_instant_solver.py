from sectora.districts.instant_solver import InstantSolver
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.hydraulics.toolkit import Option
from tests.grids import grid, node


def test_an_instant_at_which_epanet_fails_is_no_longer_left_to_the_reduced_model():
    network = grid(17, demand=lambda *_: 0.1).done()
    physical = frozenset({network.link_index[f"{node(3, 3)}-{node(3, 4)}"]}), ()
    with Engine(network) as engine:
        (instant,) = simulate(engine).instants
        solver = InstantSolver(engine)
        solver.solve_original(instant)
        assert not solver.fails_to_converge(instant, physical)

        engine.project.call("setoption", Option.TRIALS, 1.0)
        assert solver.solve(instant, physical), "the reduced model knows nothing of EPANET's trials"
        assert solver.fails_to_converge(instant, physical)
        assert solver.solve(instant, physical) is None
