#include <regex>

#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

TEST_CASE("Every test that the table of clauses names exists") {
  std::string sources;
  for (const std::filesystem::path& file :
       std::filesystem::recursive_directory_iterator(source_folder() / "tests")) {
    if (file.extension() == ".cpp") sources += read_file(file);
  }
  const std::string table = read_file(source_folder() / "docs/standards.md");
  const std::regex named(R"(\*([^*]+)\*)");
  int count = 0;
  for (std::sregex_iterator name(table.begin(), table.end(), named), end; name != end;
       ++name, ++count) {
    INFO(name->str());
    CHECK(sources.find('"' + name->str(1)) != std::string::npos);
  }
  CHECK(count > 50);
}

}  // namespace pftlab::testing
