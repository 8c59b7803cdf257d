// Every graph that the CPU backend computes passes through here, for `src/thread_budget.rs`.
#undef ggml_graph_compute
#include "ggml-cpu.h"

using compute_fn = ggml_status (*)(ggml_cgraph * graph, ggml_cplan * plan);

static compute_fn compute = ggml_graph_compute;

extern "C" void jarvis_compute_graphs_with(compute_fn replacement) {
    compute = replacement;
}

extern "C" ggml_status jarvis_graph_compute(ggml_cgraph * graph, ggml_cplan * plan) {
    return compute(graph, plan);
}
