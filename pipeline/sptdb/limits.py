"""The limits on input. docs/limits.md lists them, with the few that belong to one method."""

from numbers import Integral

from sptdb.errors import BadInput, quoted

MAX_RANK = 64
MAX_FACTORS = 64
# On the whole group, not on a factor: an ID merges coprime factors, and must be readable again.
MAX_ORDER_DIGITS = 1500

MAX_BUILD_RANK = 32
MAX_BUILD_PLANE_RANK = 3
MAX_BUILD_ORDER = 10**6
MAX_LISTED_PHASES = 2**31
MAX_STORED_INTEGER = 2**63 - 1
MAX_JOBS = 1024
MAX_CONNECT_SECONDS = 10  # to a Dask scheduler
MAX_WORKER_SECONDS = 60  # of waiting for its workers

# These keep the page small enough to mail, whatever the range.
MAX_PAGE_GROUPS = 2500
MAX_PAGE_GENERATORS = 400_000
MAX_PAGE_ORBITS = 600_000
MAX_PAGE_COUNTS = 100_000  # rows of degeneracy_counts
MAX_PAGE_PLANE_BYTES = 5 * 10**6  # of the plane's generating phases, before they are compressed

# For work that visits every phase of a pair in one process.
MAX_SURVEYED_PHASES = 2**22
MAX_COUNTED_BITS = 126  # of A's order, so that every edge degeneracy fits a 64-bit column
MAX_SHOWN_PHASES = 2**16  # of a p-part that `classify` lists unasked

MAX_MIXED_FACTORS = 4  # of order above 2, among which `phase` tries every way to reverse
MAX_MODEL_MOMENTS = 260  # factors × (rank + 1)
# The search for a modulated phase's model goes as far as both of these allow.
MAX_COUPLING_RANGE = 64  # sites
MAX_COUPLINGS = 2000  # unknowns: about cell × factors² × range
MAX_TENSOR_ENTRIES = 2**26  # 1 GiB of complex numbers
MAX_SPARSE_STATES = 2**21
MAX_EDGE_STATES = 2**10
MAX_TENPY_SITE = 2**8
MAX_TENPY_LENGTH = 10**4
MAX_LENGTH = 10**9
MAX_SHARED_GENERATORS = 500  # of the phases among which a string's sharers are sought
MAX_STRING_WORK = 4 * 10**6  # sites × factors × (a stabilizer's letters + generators of A)

MAX_RESPONSE_LENGTH = 10**30
MAX_RESPONSE_ORDER = 10**30  # of one factor
MAX_RESPONSE_MOMENTS = 650  # factors × (rank + 1)

MAX_TERM_QUDITS = 600  # factors × the sites of the widest term
MAX_TERM_TRANSLATES = 1200  # terms × the sites of the widest term
MAX_COMMUTANT_QUDITS = 256  # factors × the sites from first Z to last, for a whole symmetry
MAX_BLOCK = 64  # tensors
# A refusal looks for another action and block that would suit the state, up to these.
MAX_TRIED_BLOCK = 4
MAX_TRIED_STATES = 256
MIN_FINITE_SITES = 8
MAX_CORRELATION_LENGTH = 500  # sites
MIN_MEASURED_STEP = 1e-6  # turns of θ, from an MPS

MAX_GAPPED_GENERATORS = 16  # of A
MAX_SUBGROUPS = 1500  # that translation keeps
MAX_GAPPED_LISTED = 5000  # phases, one by one, in text or JSON

MAX_PLANE_CELLS = 1800  # of degree 3, that involve the same components of A
# Of a model in the plane. A cyclic group reaches one rank more.
MAX_GATE_RANK = 2
MAX_GATE_FACTORS = 6  # invariant factors
MAX_GATE_EXPONENT = 1000
MAX_GATE_WIDTH = 32  # sites, of a gate that is measured
MAX_GATE_TERMS = 10**4  # of a product in a gate as text
MAX_GATE_DEGREE = 16
MAX_MEASURED_WORK = 10**4  # moments² × (moments + the largest order)
MAX_PLANE_GENERATORS = 5000  # of the strong phases, for any one of them to be named

MAX_CELL = 64  # sites
MAX_GENERATORS = 64
MAX_GENERATOR_ORDER = 10**18
MAX_RECURRENCE = 256  # the sites that it takes to tell the profiles on one factor apart
# Past this order the elimination leaves machine integers, and takes only small blocks of θ.
MAX_FAST_ORDER = 2**28
MAX_SLOW_UNKNOWNS = 600
MAX_COMPARED_SOLUTIONS = 2**16
MAX_FACTORED_BITS = 160  # of a composite number with no small factor
MAX_PROFILES = 256
MAX_PROFILE_CHARACTERS = 2000
MAX_PROFILE_BITS = 2**14  # of a polynomial's values

# Of a state in a file, checked before it is read where its format allows.
# One tensor may have MAX_TENSOR_ENTRIES.
MAX_STATE_ENTRIES = 2**27  # 2 GiB of complex numbers
MAX_STATE_TENSORS = 10**5
MAX_VECTOR_ENTRIES = 2**24  # its middle cut is then an SVD of 4096 × 4096

MAX_EXPORTED_ENTRIES = 10**6  # of the matrices for GAP or Mathematica
MAX_TEXT_BYTES = 2**24
MAX_PLOTTED_ROWS = 40
MAX_PLOTTED_BARS = 512
MAX_PLOTTED_DIGITS = 200  # an axis is drawn in doubles
MAX_TYPESET_GENERATORS = 500


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """`value` as an int, or a refusal that names its range."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise BadInput(f"{name} must be a whole number, not {quoted(value)}")
    number = int(value)
    if not least <= number <= most:
        shown = f", not {number:,}" if abs(number) < 10**30 else ""
        raise BadInput(f"{name} must be from {least:,} to the limit of {most:,}{shown}")
    return number


def checked_rank(rank: object) -> int:
    return whole_number("the rank", rank, 0, MAX_RANK)


def require_few_moments(factors: int, rank: int) -> None:
    if factors * (rank + 1) > MAX_MODEL_MOMENTS:
        raise BadInput(
            f"a chain's factors × (rank + 1) is limited to {MAX_MODEL_MOMENTS}, "
            f"and this is {factors} × {rank + 1}"
        )
