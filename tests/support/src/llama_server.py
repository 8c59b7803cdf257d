"""Serves a model with llama.cpp's own OpenAI-compatible server, on a free loopback port.

Usage: llama_server.py MODEL API_KEY. Prints the address, then runs until standard input closes.
"""

import os
import sys

import xllamacpp


def main() -> None:
    params = xllamacpp.CommonParams()
    params.model.path, api_key = sys.argv[1:]
    params.api_keys = [api_key]
    params.hostnames = ["127.0.0.1"]
    params.port = 0
    params.offline = True
    params.ui = False
    params.warmup = False
    params.fit_params = False
    params.verbosity = 0
    params.n_ctx = 512
    params.n_parallel = 1
    # With more, a busy machine has the threads spinning while they wait for each other.
    params.cpuparams.n_threads = 1
    params.cpuparams_batch.n_threads = 1
    server = xllamacpp.Server(params)
    print(server.listening_address, flush=True)
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    main()
