// Usage: print_scenes COUNT. Prints the first scenes of tests/reference, one on each line.
#include <iostream>
#include <string>

#include "reference/generator.hpp"
#include "reference/scene_json.hpp"

int main(int /*count*/, char** arguments) {
  using namespace texrender::reference;
  for (int seed = 1; seed <= std::stoi(arguments[1]); ++seed) std::cout << scene_json(generate_scene(seed)) << '\n';
}
