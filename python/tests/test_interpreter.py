"""What a run leaves to the interpreter: its lock, its signals and its life."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import fanmatch
from fanmatch import NoAnswerError, _native

# Call by need would take years, in little memory.
ENDLESS = "9 9 9 I a"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def test_other_threads_run_meanwhile() -> None:
    with ThreadPoolExecutor() as pool:
        run = pool.submit(fanmatch.normal_form, ENDLESS, algo="lazy", timeout=1)
        turns = 0
        while not run.done():
            time.sleep(0.001)
            turns += 1
    assert isinstance(run.exception(), NoAnswerError)
    # Had the run kept the lock, there would be a turn or two before it began.
    assert turns > 20


def test_threads_and_processes_share_terms() -> None:
    fact = fanmatch.parse("Fact")
    for executor in [ProcessPoolExecutor, ThreadPoolExecutor]:
        with executor(2) as pool:
            assert list(pool.map(fanmatch.decode, map(fact, range(6)))) == [1, 1, 2, 6, 24, 120]


@on_linux
@pytest.mark.parametrize(
    "call",
    [
        f"normal_form({ENDLESS!r}, algo='lazy')",
        # Under a limit there is no search for loops.
        "normalise(omega, limit=10**18)",
        "decode(omega, limit=10**18)",
        "equal(omega, 'a', limit=10**18)",
        "run_script(f'{omega};' * 1000, limit=10**18)",
        "all(steps(omega, limit=0))",
    ],
)
def test_ctrl_c_stops_a_run_and_its_threads(call: str) -> None:
    program = f"""if True:
        import os, signal, time
        from fanmatch import *
        signal.signal(signal.SIGINT, signal.default_int_handler)
        omega = "(x: x x) (x: x x)"
        try:
            print("ready", flush=True)
            {call}
        except KeyboardInterrupt:
            while len(os.listdir("/proc/self/task")) > 1:
                time.sleep(0.01)
            print(decode("Fact 5"))
    """
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout is not None
            assert child.stdout.readline() == b"ready\n"
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == b"120\n"
        finally:
            child.kill()


@on_linux
def test_a_signal_whose_handler_does_not_raise_lets_the_run_go_on() -> None:
    seen: list[int] = []
    before = signal.signal(signal.SIGUSR1, lambda number, _: seen.append(number))
    timer = threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGUSR1])
    timer.start()
    with pytest.raises(NoAnswerError) as caught:
        fanmatch.normal_form(ENDLESS, algo="lazy", timeout=0.3)
    timer.join()
    signal.signal(signal.SIGUSR1, before)
    assert (caught.value.kind, seen) == ("timeout", [signal.SIGUSR1])


def test_a_panic_is_an_exception() -> None:
    with pytest.raises(NoAnswerError, match="on purpose") as caught:
        _native.panic("on purpose")
    assert caught.value.kind == "internal"
    assert fanmatch.decode("Fact 5") == 120


@on_linux
@pytest.mark.parametrize("spare", [1, 30, 150])
def test_memory_that_the_system_refuses_is_an_exception(spare: int) -> None:
    program = f"""if True:
        import pickle, resource
        from fanmatch import *
        shared = Var("x")
        for _ in range(27):
            shared = App(shared, shared)
        flat = normal_form("* 10 1m")
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        limits = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + ({spare} << 20), limits[1]))
        for call in [
            lambda: normal_form("* 100 1m"),
            lambda: normalise("* 100 1m"),
            lambda: decode("* 100 1m (Cons T) []"),
            lambda: str(shared),
            lambda: pickle.dumps(shared),
            lambda: flat.body,
            lambda: normal_form(flat),
        ]:
            try:
                call()
            except NoAnswerError as error:
                assert error.kind == "memory", error
            else:
                raise AssertionError("it fitted")
        resource.setrlimit(resource.RLIMIT_AS, limits)
        print(decode("Fact 5"))
    """
    assert subprocess.check_output([sys.executable, "-c", program], timeout=120) == b"120\n"


@on_linux
def test_small_blocks_outlast_the_systems_memory() -> None:
    """The names take the last of the memory, and then the reserve, until Python itself has none."""
    program = """if True:
        import resource
        from fanmatch import Var
        limits = resource.getrlimit(resource.RLIMIT_AS)
        for _ in range(3):
            terms, count = [None] * 1_000_000, 0
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + (8 << 20), limits[1]))
            try:
                while True:
                    terms[count] = Var(f"{count:300}")
                    count += 1
            except MemoryError:
                resource.setrlimit(resource.RLIMIT_AS, limits)
            print(count > 0 and all(terms[at].name == f"{at:300}" for at in range(count)))
    """
    assert subprocess.check_output([sys.executable, "-c", program], timeout=120) == b"True\n" * 3
