"""Drives `core.v` with the bus models of cocotbext-axi. Python's `re` says what the core must find.

Usage: bus_model.py KIND PATTERN..., where the tests whose names begin with KIND are run.
"""

import json
import os
import random
import re
import sys

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

END_OF_PACKET = 0xFFFF


def patterns():
    return [pattern.encode() for pattern in json.loads(os.environ["PATTERNS"])]


def expected(data):
    """The end and the output of every match, in that order."""
    return [
        (end, output)
        for end in range(1, len(data) + 1)
        for output, pattern in enumerate(patterns())
        if re.search(rb"(?:%s)(?=(?s:.{%d})\Z)" % (pattern, len(data) - end), data)
    ]


def inputs(rng):
    pieces = [b"ab", b"b", b"foo", b"fo", b" ", b"x", b"\n"]
    return [b"".join(rng.choices(pieces, k=rng.randint(1, 40))) for _ in range(40)]


async def connect(dut, rng):
    """Resets the core, and gives a source and a sink that both pause at random."""
    dut.rst.value = 1
    Clock(dut.clk, 10, "ns").start()
    await ClockCycles(dut.clk, 2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, byte_lanes=1)
    for side in source, sink:
        side.set_pause_generator(iter(lambda: rng.random() < 0.3, None))
    dut.rst.value = 0
    return source, sink


async def receive_list(sink):
    """A packet's flow, its matches, and the bytes of its input so far."""
    frame = await sink.recv()
    *matches, (read, index) = [(beat & 0xFFFFFFFF, beat >> 32) for beat in frame.tdata]
    assert index == END_OF_PACKET
    return frame.tid, matches, read


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def bits_show_every_match(dut):
    rng = random.Random(1)
    source, sink = await connect(dut, rng)
    sent = inputs(rng)
    for data in sent:
        await source.send(data)
    outputs, bits = len(patterns()), len(dut.m_axis_tdata)
    for data in sent:
        found = sum(beat << bits * number for number, beat in enumerate((await sink.recv()).tdata))
        assert found == sum(1 << (end - 1) * outputs + output for end, output in expected(data))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def list_has_every_match_in_order(dut):
    rng = random.Random(2)
    source, sink = await connect(dut, rng)
    sent = inputs(rng)
    for data in sent:
        await source.send(data)
    for data in sent:
        assert (await receive_list(sink))[1:] == (expected(data), len(data))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def flows_take_turns(dut):
    rng = random.Random(3)
    source, sink = await connect(dut, rng)
    waiting, under_way, packets = inputs(rng), {}, []
    while waiting or under_way:
        flow = rng.randrange(4)
        if flow in under_way or waiting:
            data, start = under_way.pop(flow, None) or (waiting.pop(), 0)
            end = min(len(data), start + rng.randint(1, 20))
            if end < len(data):
                under_way[flow] = data, end
            await source.send(AxiStreamFrame(data[start:end], tid=flow, tuser=int(end == len(data))))
            packets.append((flow, data, end))
    found = {}
    for flow, data, end in packets:
        tid, matches, read = await receive_list(sink)
        assert (tid, read) == (flow, end)
        found.setdefault(flow, []).extend(matches)
        if end == len(data):
            assert found.pop(flow) == expected(data)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def flows_hold_a_match_back_only_for_one_in_doubt(dut):
    source, sink = await connect(dut, random.Random(4))
    # The last `o` of `foo` must wait, as output 1 may end there too. The `o` of `xo` need not.
    for data, closes, matches in [
        (b"foo", 0, [(2, 2)]),
        (b" xo", 0, [(3, 1), (3, 2), (6, 2)]),
        (b"foo", 1, [(8, 2), (9, 1), (9, 2)]),
    ]:
        await source.send(AxiStreamFrame(data, tid=2, tuser=closes))
        assert (await receive_list(sink))[1] == matches


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["core.v"], hdl_toplevel="core", timescale=("1ns", "1ns"), always=True)
    results = runner.test(
        test_module="bus_model",
        hdl_toplevel="core",
        test_filter=rf"\.{sys.argv[1]}_",
        extra_env={"PATTERNS": json.dumps(sys.argv[2:]), "COCOTB_LOG_LEVEL": "WARNING"},
    )
    tests, failures = get_results(results)
    sys.exit(tests == 0 or failures > 0)
