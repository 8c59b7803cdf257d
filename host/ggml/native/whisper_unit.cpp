// whisper.cpp, with one function replaced and one check added.
#include "ggml.h"

// While set, a product with this matrix is taken for the last input alone.
static thread_local const ggml_tensor * token_table;

static ggml_tensor * jarvis_mul_mat(ggml_context * context, ggml_tensor * weights, ggml_tensor * inputs) {
    if (weights == token_table) {
        inputs = ggml_view_1d(context, inputs, inputs->ne[0], (inputs->ne[1] - 1) * inputs->nb[1]);
    }
    return ggml_mul_mat(context, weights, inputs);
}

#define ggml_mul_mat jarvis_mul_mat
#define whisper_decode_with_state whisper_decode_every_position
#include "whisper.cpp"
#undef whisper_decode_with_state

// The original works out logits at every position of a prompt, which is most of the prompt's cost,
// and whisper-rs then shows the first position's. This works out the last's, and puts them first.
extern "C" int whisper_decode_with_state(
    whisper_context * context, whisper_state * state, const whisper_token * tokens, int count, int past, int threads) {
    whisper_batch & batch = state->batch;
    whisper_batch_prep_legacy(batch, tokens, count, past, 0);
    std::swap(batch.logits[0], batch.logits[count - 1]);
    whisper_kv_cache_seq_rm(state->kv_self, 0, past, -1);
    token_table = context->model.d_te;
    const bool is_done = whisper_decode_internal(*context, *state, batch, threads, false, nullptr, nullptr);
    token_table = nullptr;
    return is_done ? 0 : 1;
}

// Whether the headers that whisper was compiled with describe the ggml in this program. It shares
// an object file with whisper.cpp, so it speaks for the whisper that is linked.
extern "C" bool jarvis_whisper_matches_ggml(void) {
    // New operations are inserted in the middle, which shifts these from one version to the next.
    const std::pair<ggml_op, std::string> operations[] = {
        {GGML_OP_MUL_MAT, "MUL_MAT"},
        {GGML_OP_GET_ROWS, "GET_ROWS"},
        {GGML_OP_IM2COL, "IM2COL"},
        {GGML_OP_FLASH_ATTN_EXT, "FLASH_ATTN_EXT"},
        {GGML_OP_UNARY, "UNARY"},
    };
    return std::all_of(std::begin(operations), std::end(operations), [](const auto & operation) {
        return operation.second == ggml_op_name(operation.first);
    });
}
