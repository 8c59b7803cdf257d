// A kind of CPU buffer whose tensors are packed, and multiplied, by `src/eight_bit`.
#include "ggml-backend-impl.h"
#include "ggml-cpu.h"
#include "traits.h"

namespace {

using supports_fn = bool (*)(const ggml_tensor * operation);
using store_fn = void (*)(const ggml_tensor * weights, const void * halves);
using compute_fn = void (*)(const ggml_tensor * operation, size_t thread, size_t threads);

supports_fn supports;
store_fn store;
compute_fn compute;
ggml_backend_buffer_type buffer_type;

bool has_packed_weights(const ggml_tensor * operation) {
    const ggml_tensor * weights = operation->src[0];
    return weights && weights->buffer && weights->buffer->buft == &buffer_type;
}

struct accelerator : ggml::cpu::extra_buffer_type, ggml::cpu::tensor_traits {
    bool supports_op(ggml_backend_dev_t, const ggml_tensor * operation) override {
        return has_packed_weights(operation) && supports(operation);
    }

    tensor_traits * get_tensor_traits(const ggml_tensor * operation) override {
        const bool is_ours = operation->op == GGML_OP_MUL_MAT || operation->op == GGML_OP_GET_ROWS;
        return is_ours && has_packed_weights(operation) ? this : nullptr;
    }

    bool work_size(int, const ggml_tensor *, size_t & size) override {
        size = 0;
        return true;
    }

    bool compute_forward(ggml_compute_params * parameters, ggml_tensor * operation) override {
        compute(operation, parameters->ith, parameters->nth);
        return true;
    }
};

void set_tensor(ggml_backend_buffer_t, ggml_tensor * tensor, const void * data, size_t offset, size_t size) {
    GGML_ASSERT(offset == 0 && size == ggml_nbytes(tensor));
    store(tensor, data);
}

// Each tensor has room for 16 bits a weight. The half that is never touched takes no memory.
ggml_backend_buffer_t allocate(ggml_backend_buffer_type_t type, size_t size) {
    ggml_backend_buffer_t buffer = ggml_backend_buft_alloc_buffer(ggml_backend_cpu_buffer_type(), size);
    if (buffer) {
        buffer->buft = type;
        buffer->iface.set_tensor = set_tensor;
        buffer->iface.get_tensor = nullptr;
        buffer->iface.cpy_tensor = nullptr;
    }
    return buffer;
}

}  // namespace

extern "C" void jarvis_add_eight_bit_buffer(supports_fn can_do, store_fn to_store, compute_fn to_compute) {
    supports = can_do;
    store = to_store;
    compute = to_compute;
    buffer_type.iface.get_name = [](ggml_backend_buffer_type_t) { return "CPU_EIGHT_BIT"; };
    buffer_type.iface.alloc_buffer = allocate;
    buffer_type.iface.get_alignment = [](ggml_backend_buffer_type_t) -> size_t { return 64; };
    buffer_type.device = ggml_backend_reg_dev_get(ggml_backend_cpu_reg(), 0);
    buffer_type.context = static_cast<ggml::cpu::extra_buffer_type *>(new accelerator);
    ggml_backend_cpu_get_extra_buffer_types().push_back(&buffer_type);
}
