"""A Ray cluster of several nodes on loopback, in a process of its own that takes commands."""

import json
import os
import random
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from shellsweep.sweeps.running.cluster.session import private_environment


@contextmanager
def fenced():
    """Yield an environment in which Python cannot leave loopback; fail if any process tried."""
    with tempfile.TemporaryDirectory(dir="/tmp") as short:  # Ray's sockets need a short path
        log = Path(short, "fence.log")
        log.touch()
        own = {k: v for k, v in os.environ.items() if not k.startswith(("RAY_", "CUDA_"))}
        fence = {"PYTHONPATH": str(Path(__file__).parent / "fence"), "FENCE_LOG": str(log)}
        # On a loaded machine, Ray would give up on a slow process or node.
        patience = {"RAY_worker_register_timeout_seconds": "600", "RAY_TMPDIR": short}
        patience |= {"RAY_raylet_start_wait_time_s": "120", "RAY_memory_monitor_refresh_ms": "0"}
        patience |= {"RAY_agent_register_timeout_ms": "600000"}
        yield own | fence | patience
        assert log.read_text() == ""


class Nodes:
    """The head has no cores, so that every worker is on a node that can be removed."""

    def __init__(self, process, environment):
        self.process, self.environment = process, environment
        self.address, self.dashboard = json.loads(process.stdout.readline())

    def _ask(self, command):
        print(json.dumps(command), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def add(self, **resources):
        return self._ask(resources)

    def kill(self, node):
        self._ask(node)

    @contextmanager
    def node(self, **resources):
        node = self.add(**resources)
        try:
            yield node
        finally:
            self.kill(node)


@contextmanager
def cluster(**head):
    with fenced() as environment, private_environment() as private:
        environment |= private
        command = [sys.executable, __file__, json.dumps(head)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, env=environment, **pipes) as process:
            yield Nodes(process, environment)


def free_port():
    """One below those that the system hands out, so that it stays free."""
    while True:
        with (
            suppress(OSError),
            socket.create_server(("127.0.0.1", random.randrange(20000, 32000))) as s,
        ):
            return s.getsockname()[1]


def _agent_ports():
    """A node whose agents choose their own ports gives them only 15 seconds to start."""
    agents = "metrics_agent", "metrics_export", "dashboard_agent_listen", "runtime_env_agent"
    return {f"{agent}_port": free_port() for agent in agents}


def _obey():
    from ray.cluster_utils import Cluster

    answers, sys.stdout = sys.stdout, sys.stderr
    head = {"num_cpus": 0, "include_dashboard": False, **_agent_ports()}
    head |= {"no_monitor": True, "include_log_monitor": False}
    whole, nodes = Cluster(True, head_node_args=head | json.loads(sys.argv[1])), {}
    print(json.dumps([whole.address, whole.webui_url]), file=answers, flush=True)
    for command in map(json.loads, sys.stdin):
        if isinstance(command, dict):
            node = whole.add_node(**command, **_agent_ports())
            nodes[command := node.node_id] = node
        elif command in nodes:
            whole.remove_node(nodes.pop(command), allow_graceful=False)
        print(json.dumps(command), file=answers, flush=True)
    whole.shutdown()


if __name__ == "__main__":
    _obey()
