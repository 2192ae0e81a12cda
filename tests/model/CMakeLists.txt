find_package(meshoptimizer REQUIRED)
add_tests(model texrender_model meshoptimizer::meshoptimizer)
