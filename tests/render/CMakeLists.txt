add_tests(render texrender_job)
