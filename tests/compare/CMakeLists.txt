add_tests(compare texrender_compare)
