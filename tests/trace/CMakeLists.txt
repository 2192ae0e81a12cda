add_tests(trace texrender_trace)
target_compile_options(trace_tests PRIVATE -O1) # each lobe takes millions of samples
