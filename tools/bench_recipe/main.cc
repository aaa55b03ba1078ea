#include <fstream>
#include <iostream>

#include "imagery/huge_pages.h"
#include "tools/bench_recipe/recipe.h"

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "Usage: bench-recipe CONFIG OUT\n"
                 "For bench-images: writes the plain recipe's wall and CPU seconds for a scan.\n";
    return 2;
  }
  pampero::imagery::use_huge_pages();
  const auto [wall, cpu] = pampero::bench_images::run_plain_recipe(argv[1]).total;
  return std::ofstream(argv[2]) << wall << ' ' << cpu << '\n' ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
