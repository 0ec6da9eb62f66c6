"""Feed the reader damaged files: `python -m benchmarks.fuzz_reader --minutes 10`.

Each file must be refused clearly, or else open in EPANET, solve the same before and after it is stripped for the
solver, need no second repair, and survive a patch. Files that do neither are saved, and the exit status is 1.
"""

import argparse
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.toolkit import Count, EpanetError, Node, Project
from sectora.network import Network, Patch, UnreadableFileError

SEEDS = Path(__file__).parents[1] / "tests" / "fixtures"
_ODD_WORDS = [
    *b'0 -1 1e400 nan inf 1_0 0x10 1,5 1,500 1.500 1.2.3 1:2:3:4 25:61 13 PM * "" " "a" [ ] ; , # - .'.split(),
    *b"[END] [PIPES] [TANKS] [ZONES] [PIPE] CV Closed DISABLED ACTIVE MULTIPLY HEAD POWER PRV GPV RULE IF AND".split(),
    *(text.encode() for text in ("\u22122", "\xa0", "\ufeff", "é", "节点", "\u201cJ1\u201d", "\uff1b", '"Mill Lane"')),
    *(b"\0", b"\r", b"\n", b"\x1a", b"\xff\xfe", b"\x81", b"x" * 40, b"9" * 300, b" " * 1100, b"1 " * 600),
]
_WORDS = re.compile(rb"\S+")

Mutation = Callable[[bytes, random.Random], bytes]


def _change_a_word(text: bytes, rng: random.Random) -> bytes:
    words = list(_WORDS.finditer(text))
    if not words:
        return text
    word, odd = rng.choice(words), rng.choice(_ODD_WORDS)
    old = word[0]
    choices = (odd, old + odd, odd + b" " + old, rng.choice(words)[0], b"", old.swapcase(), old[:-1], b'"%b"' % old)
    new = rng.choice(choices)
    if rng.random() < 0.2:
        return re.sub(rb"(?<!\S)%b(?!\S)" % re.escape(old), lambda _: new, text)
    return text[: word.start()] + new + text[word.end() :]


def _shuffler(separator: bytes) -> Mutation:
    def move_copy_or_drop(text: bytes, rng: random.Random) -> bytes:
        parts = text.split(separator)
        part = parts.pop(rng.randrange(len(parts)))
        for _ in range(rng.randrange(3)):
            parts.insert(rng.randrange(len(parts) + 1), part)
        return separator.join(parts)

    return move_copy_or_drop


def _damage_bytes(text: bytes, rng: random.Random) -> bytes:
    at = rng.randrange(len(text) + 1)
    return text[:at] + rng.randbytes(rng.randrange(4)) + text[at + rng.choice((0, 1, 1, 20, len(text))) :]


def _save_otherwise(text: bytes, rng: random.Random) -> bytes:
    if rng.random() < 0.3:
        return text.decode(errors="replace").encode(rng.choice(("utf-16", "utf-16-be", "utf-8-sig", "gbk")), "replace")
    return text.replace(*rng.choice(((b"\n", b"\r\n"), (b"\n", b"\r"), (b".", b","), (b" ", b"\t"), (b"\n", b" ;\n"))))


_MUTATIONS = [*[_change_a_word] * 5, _shuffler(b"\n"), _shuffler(b"\n\n"), _damage_bytes, _save_otherwise]


def mutated(seed: int, samples: list[bytes]) -> bytes:
    rng = random.Random(seed)
    text = rng.choices(samples, [len(sample) ** 3 for sample in samples])[0]
    for _ in range(rng.choice((1, 1, 2, 3, 6))):
        text = rng.choice(_MUTATIONS)(text, rng)
    return text


def load_samples() -> list[bytes]:
    return [path.read_bytes() for path in sorted(SEEDS.glob("*.inp"))]


def _first_heads(text: bytes) -> Floats:
    """EPANET must open the text and pass its data. It may still find the network disconnected or unsolvable."""
    project = Project(text)
    try:
        try:
            project.call("openH")
        except EpanetError as error:
            if "unconnected" not in str(error):
                raise
            return np.empty(0)
        project.call("initH", 10)
        try:
            project.solve_step()
        except EpanetError:
            return np.empty(0)
        return project.values(Node.HEAD, project.integer("getcount", Count.NODECOUNT))
    finally:
        project.close()


def outcome_of(data: bytes) -> str:
    """Whether the file was refused, repaired or read as it is. Any exception is a fault of the reader."""
    try:
        network = Network.from_bytes(data)
    except UnreadableFileError as refusal:
        assert refusal.findings
        assert all(finding.message.endswith(".") and finding.code != "tangled" for finding in refusal.findings)
        assert all(finding.model_dump_json() for finding in refusal.findings)
        return "refused"
    assert all(finding.model_dump_json() for finding in network.findings)
    assert np.isfinite(network.geometry.xy).all()
    assert Network.from_bytes(network.repaired).repaired == network.repaired
    tags = dict.fromkeys(range(len(network.node_ids)), "DMA-1")
    patched = Network.from_bytes(network.patched(Patch(close=frozenset({0}), node_tags=tags)))
    assert (
        patched.repaired == patched.source and patched.starts_closed[0] and np.array_equal(patched.ends, network.ends)
    )
    heads = _first_heads(network.solver_text)
    if not any(finding.code == "file_option" for finding in network.findings):
        np.testing.assert_array_equal(heads, _first_heads(network.repaired))
        np.testing.assert_array_equal(_first_heads(patched.solver_text), _first_heads(patched.source))
    return "read" if network.repaired == data else "repaired"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0, help="of the first file")
    arguments = parser.parse_args()
    samples, seed, outcomes = load_samples(), arguments.seed, Counter[str]()
    deadline, folder = time.monotonic() + 60 * arguments.minutes, None
    while time.monotonic() < deadline:
        data = mutated(seed, samples)
        try:
            outcomes[outcome_of(data)] += 1
        except Exception:
            outcomes["faults"] += 1
            folder = folder or Path(tempfile.mkdtemp(prefix="sectora-fuzz-"))
            (folder / f"{seed}.inp").write_bytes(data)
            print(folder / f"{seed}.inp", traceback.format_exc(), sep="\n", flush=True)
        seed += 1
    print(
        f"{outcomes.total():,} files:",
        ", ".join(f"{outcomes[k]:,} {k}" for k in ("read", "repaired", "refused", "faults")),
    )
    return 1 if outcomes["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
