// The check shares an object file with whisper.cpp, so it speaks for the whisper that is linked.
#include "whisper.cpp"

// Whether the headers that whisper was compiled with describe the ggml in this program.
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
