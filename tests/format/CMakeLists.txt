add_tests(format texrender_format)
