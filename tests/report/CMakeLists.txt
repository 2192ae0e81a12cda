add_tests(report texrender_report)
