"""Every result pickles, has a dictionary, and is rebuilt by its repr."""

import inspect
import json
import pickle
import re
from contextlib import suppress

import pytest

import sptdb
from support import ROOT


def exponential(**more):
    return sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"], **more)


RESULTS = {
    "group": lambda: sptdb.group("Z4xZ6"),
    "classification": lambda: sptdb.classify("Z4xZ6", 2),
    "reversal": lambda: sptdb.classify("Z4xZ6", 2, reflection=["keeps", "inverts"]),
    "plane": lambda: sptdb.modulated(orders=[3], translation="2", second_translation="1"),
    "coordinate": lambda: sptdb.classify("Z4xZ6", 2).generators[1],
    "phase": lambda: sptdb.phase("Z4xZ2", 1, [1, 0, 1, 1]),
    "model": lambda: sptdb.model("Z3.r2.1"),
    "response": lambda: sptdb.phase("Z4.r3.1-1").response(6),
    "modulated response": lambda: exponential(cell=3).phase([2]).response(9),
    "gapped phases": lambda: sptdb.gapped("Z2xZ3", 1),
    "gapped phase": lambda: sptdb.gapped(exponential())[-2],
    "dual": lambda: sptdb.phase("Z4xZ2", 1, [1, 0, 1, 1]).dual(),
    "gauging": lambda: sptdb.gauge("Z5.r1.1"),
    "phase with a reversal": lambda: sptdb.phase("Z4.r2.1.Rk000"),
    "plane phase": lambda: sptdb.phase("Z4xZ2", 0, [1, 0, 1], dimension=2),
    "action": lambda: sptdb.phase("Z2.r1.d2.1-0-0-0").action(),
    "orbits": lambda: sptdb.orbits("Z5", 1),
    "orbit": lambda: sptdb.orbits("Z5", 1)[1],
    "profiles": lambda: exponential(site_nu="0,1/7; 6/7,0"),
    "ranks": lambda: sptdb.modulated(group="Z2xZ4", ranks="2,1", profiles="1: periodic(1,0,0)"),
    "matrix": lambda: sptdb.modulated(orders=[3, 3], translation="0,1; 1,0", cell=2),
    "modulated phase": lambda: exponential(cell=3).phase([2]),
    "modulated model": lambda: exponential().phase([2]).model(),
    "constraint": lambda: sptdb.modulated(group="Z5xZ5", profiles=["1", "2^x"]).constraint(
        site_nu="0,1/5; 4/5,0"
    ),
    "exact identification": lambda: sptdb.identify(exponential().phase([2]).model()),
    "identification": lambda: sptdb.identify(sptdb.model("Z3.r1.1").mps(), "Z3", 1),
}


def public(thing):
    return [name for name in dir(thing) if name[0] != "_" and not hasattr(tuple, name)]


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_a_result_survives(make):
    fresh, used = pickle.dumps(make()), make()
    for name in public(used):
        with suppress(sptdb.BadInput):  # what only multipoles have
            getattr(used, name)
    facts = json.loads(json.dumps(used.to_dict()))
    assert str(used)
    rebuilt = eval(repr(used), {"sptdb": sptdb})
    for copy in (pickle.loads(fresh), pickle.loads(pickle.dumps(used)), rebuilt):
        assert copy == used
        assert hash(copy) == hash(used)
        assert json.loads(json.dumps(copy.to_dict())) == facts
    assert getattr(sptdb, type(used).__name__) is type(used)


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_no_attribute_of_a_result_can_be_set(make):
    result = make()
    for name in public(result):
        with pytest.raises((AttributeError, TypeError)):  # the second for a class with slots
            setattr(result, name, None)


def test_the_reference_names_every_public_attribute():
    page = (ROOT / "docs/python.md").read_text()
    for name in sptdb.__all__:
        assert re.search(rf"`{name}\b", page), name
        if inspect.isclass(kind := getattr(sptdb, name)) and not issubclass(kind, Exception):
            rows = "".join(re.findall(rf"^\| [^|]*`{name}`[^|]*\|.*", page, re.M))
            for attribute in [*public(kind), *getattr(kind, "__dataclass_fields__", ())]:
                assert attribute[0] == "_" or re.search(rf"`{attribute}\b", rows), (name, attribute)
