add_tests(base texrender_base)
