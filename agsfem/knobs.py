import json
import os

K = dict(
    relax=8,
    prop=2,
    relax2=3,
    want=40,
    near=0.05,
    up=2.0,
    mu0=0.05,
    shrink=0.4,
    grow=1.0,
    energy=0.8,
    tol_up=1.5,
    mumin=0.01,
    stop=1.0,
    gain=1.0,
    decay=0.3,
) | json.loads(os.environ.get("K", "{}"))
