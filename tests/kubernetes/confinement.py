"""Holds what the pods did against their limits, and against policies that the node ignores."""

from release import component


def selects(selector, pod):
    assert selector.keys() == {"matchLabels"}
    return selector["matchLabels"].items() <= pod["metadata"]["labels"].items()


def is_among(peers, pod):
    """`pod` is None for a server outside. A peer of another kind is taken to match nothing."""
    selectors = [peer["podSelector"] for peer in peers if peer.keys() == {"podSelector"}]
    return not peers or (pod is not None and any(selects(one, pod) for one in selectors))


def allows(policies, direction, pod, other, protocol, port):
    """Whether `pod` may have this connection to ("egress") or from ("ingress") the other."""
    specs = [policy["spec"] for policy in policies]
    binding = [
        spec
        for spec in specs
        if direction.title() in spec["policyTypes"] and selects(spec["podSelector"], pod)
    ]
    return not binding or any(
        is_among(rule.get("to" if direction == "egress" else "from", []), other)
        and {"protocol": protocol.upper(), "port": port} in rule["ports"]
        for spec in binding
        for rule in spec.get(direction, [])
    )


def judge_connections(release, policies):
    """Whether each connection of the pods is allowed, by (component, component or None, port)."""
    connections = release.node.connections()
    pods = {pod["status"].get("podIP"): pod for pod in release.pod_history()}
    verdicts = {}
    for source, destination, protocol, port in connections:
        if source not in pods:
            continue
        client, server = pods[source], pods.get(destination)
        verdict = allows(policies, "egress", client, server, protocol, port)
        verdict &= server is None or allows(policies, "ingress", server, client, protocol, port)
        key = component(client), server and component(server), port
        verdicts[key] = verdicts.get(key, True) and verdict
    return verdicts


def check_confinement(release):
    """No container was killed or had to restart, and none made a connection that is forbidden."""
    for pod in release.pod_history():
        for container in pod["status"].get("containerStatuses", []):
            ending = container["state"].get("terminated", {})
            assert container["restartCount"] == 0, container
            assert ending.get("reason") != "OOMKilled", container
    verdicts = judge_connections(release, release.get("networkpolicies"))
    assert verdicts
    assert not [connection for connection, is_allowed in verdicts.items() if not is_allowed]
    return set(verdicts)
