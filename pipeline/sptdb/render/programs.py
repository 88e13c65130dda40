"""Exact results as source for GAP and for Mathematica."""

import json
from collections.abc import Mapping
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.chains.sites import SiteSymmetry
from sptdb.limits import MAX_EXPORTED_ENTRIES, whole_number
from sptdb.theory.phases import basis
from sptdb.version import VERSION

# The group's generators are the actions that it has, in this order, and those of A that are not 1.
_GAP_GROUP = """\
LoadPackage("polycyclic", false);;
sptdb.group := CallFuncList(function()
  local acting, kept, collector, n, s, p, row;
  acting := Filtered(["time_reversal", "reflection", "translation", "second_translation"],
    name -> IsBound(sptdb.(name)));
  kept := PositionsProperty(sptdb.orders, order -> order > 1);
  n := Length(acting);
  collector := FromTheLeftCollector(n + Length(kept));
  for s in [1..Position(acting, "translation") - 1] do
    SetRelativeOrder(collector, s, 2);
  od;
  if "reflection" in acting then
    SetConjugate(collector, n, n - 1, [n, -1]);
  fi;
  for p in [1..Length(kept)] do
    SetRelativeOrder(collector, n + p, sptdb.orders[kept[p]]);
    for s in [1..n] do
      row := sptdb.(acting[s])[kept[p]]{kept};
      SetConjugate(collector, n + p, s,
        Flat(List(PositionsProperty(row, c -> c > 0), q -> [n + q, row[q]])));
    od;
  od;
  UpdatePolycyclicCollector(collector);
  return PcpGroupByCollectorNC(collector);
end, []);;"""


def symmetry_facts(sites: SiteSymmetry, groups: Mapping[str, Orders]) -> dict[str, Any]:
    """What both programs are told of a symmetry, before its generating phases."""
    entries = (len(basis(sites.algebra).orders) + 1) * len(sites.orders) ** 2
    whole_number("the number of matrix entries to write", entries, 0, MAX_EXPORTED_ENTRIES)
    named = {name: list(groups[name]) for name in sorted(groups, key=lambda name: name == "total")}
    actions = {name: sites.algebra.matrix(name) for name in sites.algebra.actions}
    return {
        "version": VERSION,
        **named,
        "orders": list(sites.orders),
        **actions,
        "cell": sites.cell,
    }


def gap(facts: Mapping[str, Any]) -> str:
    """Code that binds the record `sptdb`, whose `group` is A⋊Z, or A with all that acts on it."""

    def source(value: Any) -> str:
        if isinstance(value, dict):
            return f"rec({', '.join(f'{key} := {source(item)}' for key, item in value.items())})"
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(source, value))}]"
        return "fail" if value is None else json.dumps(value) if type(value) is str else str(value)

    fields = ",\n".join(f"  {key} := {source(value)}" for key, value in facts.items())
    return f"sptdb := rec(\n{fields}\n);;\n{_GAP_GROUP}"


def mathematica(facts: Mapping[str, Any]) -> str:
    def source(value: Any, gap: str = " ") -> str:
        if isinstance(value, dict):
            rules = f",{gap}".join(f'"{key}" -> {source(item)}' for key, item in value.items())
            return f"Association[{rules}]"
        if isinstance(value, list | tuple):
            return f"{{{', '.join(map(source, value))}}}"
        return json.dumps(value) if isinstance(value, str) else str(value)

    return source(dict(facts), "\n  ")
