# whisper.cpp and ggml's CPU backend, both from the ggml source that llama.cpp was built with.
cmake_minimum_required(VERSION 3.14)
project(jarvis-ggml C CXX)

add_subdirectory(${GGML_SOURCE} ggml EXCLUDE_FROM_ALL)

add_library(jarvis-whisper STATIC whisper_unit.cpp)
target_compile_features(jarvis-whisper PRIVATE cxx_std_17)
target_compile_definitions(jarvis-whisper PRIVATE WHISPER_VERSION="${WHISPER_VERSION}")
target_include_directories(jarvis-whisper PRIVATE
    ${WHISPER_SOURCE}/include ${WHISPER_SOURCE}/src ${GGML_SOURCE}/include)

target_sources(ggml-cpu PRIVATE
    ${CMAKE_CURRENT_SOURCE_DIR}/eight_bit_buffer.cpp ${CMAKE_CURRENT_SOURCE_DIR}/thread_budget.cpp)
# The backend, which is C++, then reaches the C function through thread_budget.cpp.
target_compile_definitions(ggml-cpu PRIVATE
    "$<$<COMPILE_LANGUAGE:CXX>:ggml_graph_compute=jarvis_graph_compute>")

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_compile_options(ggml-cpu PRIVATE
        "$<$<COMPILE_LANGUAGE:C>:-include${CMAKE_CURRENT_SOURCE_DIR}/yielding_wait.h>")
endif()

set_target_properties(ggml-cpu PROPERTIES EXCLUDE_FROM_ALL OFF OUTPUT_NAME jarvis-ggml-cpu)
install(TARGETS jarvis-whisper ggml-cpu ARCHIVE DESTINATION lib)
