#include <cctype>
#include <regex>
#include <set>
#include <sstream>

#include "models/interpretation/draft_rules.hpp"
#include "models/study/fact_table.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

struct ManualPage {
  std::filesystem::path path;
  std::string prose;     ///< Without its fenced blocks.
  std::string commands;  ///< The blocks that are fenced as sh.
};

ManualPage read_manual_page(const std::filesystem::path& path) {
  ManualPage page{path, "", ""};
  std::istringstream text(read_file(path));
  std::string fence;
  for (std::string line; std::getline(text, line);) {
    if (trimmed(line).starts_with("```"))
      fence = fence.empty() ? line : std::string();
    else if (fence.empty())
      page.prose += line + "\n";
    else if (fence == "```sh")
      page.commands += line + "\n";
  }
  return page;
}

std::vector<ManualPage> manual_pages() {
  std::vector<ManualPage> pages{read_manual_page(source_folder() / "README.md"),
                                read_manual_page(source_folder() / "CHANGELOG.md")};
  for (const std::filesystem::path& file :
       std::filesystem::recursive_directory_iterator(source_folder() / "docs")) {
    if (file.extension() == ".md") pages.push_back(read_manual_page(file));
  }
  return pages;
}

/// As GitHub and the window of F1 make them from the headings.
std::set<std::string> anchors_of(const ManualPage& page) {
  std::set<std::string> anchors;
  std::istringstream text(page.prose);
  for (std::string line; std::getline(text, line);) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char letter : line.substr(line.find(' ') + 1)) {
      const auto code = static_cast<unsigned char>(letter);
      if (letter == ' ' || letter == '-')
        anchor += '-';
      else if (letter == '_' || std::isalnum(code) != 0)
        anchor += static_cast<char>(std::tolower(code));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

void check_link(const std::filesystem::path& from, const std::string& link) {
  INFO(from.string() << " links to " << link);
  const std::size_t hash = link.find('#');
  const std::filesystem::path target = hash == 0 ? from : from.parent_path() / link.substr(0, hash);
  CHECK(std::filesystem::exists(target));
  if (hash != std::string::npos && std::filesystem::exists(target))
    CHECK(anchors_of(read_manual_page(target)).contains(link.substr(hash + 1)));
}

// Its arguments are an empty folder and the program. A command may ask for two passwords.
constexpr const char* kReadersShell = R"sh(set -euo pipefail
cd "$1"
export PFTLAB_HOME="$1/home"
unset PFTLAB_USER
program=$2
pftlab() {
  echo "+ pftlab $*" >&2
  "$program" "$@" <<< $'only for the tests\nonly for the tests'
}
)sh";

}  // namespace

TEST_CASE("The commands of each page of the manual work, in their order") {
  int pages_run = 0;
  for (const ManualPage& page : manual_pages()) {
    if (page.commands.empty()) continue;
    const Scratch folder;
    const Outcome outcome = run({"bash", "-c", kReadersShell + page.commands, "bash",
                                 folder.path().string(), (build_folder() / "bin/pftlab").string()});
    INFO(page.path.string() << ":\n" << outcome.err);
    CHECK(outcome.status == 0);
    ++pages_run;
  }
  CHECK(pages_run >= 9);
}

TEST_CASE("The commands of each release's manual still work") {
  int pages_run = 0;
  for (const std::filesystem::path& page : std::filesystem::recursive_directory_iterator(
           source_folder() / "tests/system/released_manuals")) {
    if (page.extension() != ".txt") continue;
    const Scratch folder;
    const Outcome outcome = run({"bash", "-c", kReadersShell + read_file(page), "bash",
                                 folder.path().string(), (build_folder() / "bin/pftlab").string()});
    INFO(page.string() << ":\n" << outcome.err);
    CHECK(outcome.status == 0);
    ++pages_run;
  }
  CHECK(pages_run >= 9);
}

TEST_CASE("Every link of the manual leads to a file and a heading") {
  const std::regex link(R"(\]\(([^) ]+)\))");
  int count = 0;
  for (const ManualPage& page : manual_pages()) {
    for (std::sregex_iterator found(page.prose.begin(), page.prose.end(), link), end; found != end;
         ++found, ++count) {
      if (found->str(1).find(':') == std::string::npos) check_link(page.path, found->str(1));
    }
  }
  CHECK(count > 100);
}

TEST_CASE("The manual has every section that F1 opens") {
  const std::string sheet = read_file(source_folder() / "qml/screens/frame/ManualSheet.qml");
  const std::regex link(R"([a-z]+\.md#[a-z-]+)");
  int count = 0;
  for (std::sregex_iterator found(sheet.begin(), sheet.end(), link), end; found != end;
       ++found, ++count)
    check_link(source_folder() / "docs/technician.md", found->str());
  CHECK(count >= 15);
}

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

TEST_CASE("The page on plugins quotes its example as it is") {
  std::string example;
  for (const auto& file :
       std::filesystem::directory_iterator(source_folder() / "docs/example-plugin"))
    example += read_file(file);
  std::istringstream page(read_file(source_folder() / "docs/plugins.md"));
  int quoted = 0;
  bool in_code = false;
  for (std::string line; std::getline(page, line);) {
    if (line.starts_with("```")) {
      in_code = !in_code;
    } else if (in_code) {
      CHECK_THAT(example, Contains(std::string(trimmed(line))));
      ++quoted;
    }
  }
  CHECK(quoted > 80);
}

TEST_CASE("The manual gives the draft's rules as the program has them") {
  CHECK_THAT(read_file(source_folder() / "docs/draft.md"), Contains(draft_rules_as_markdown()));
}

TEST_CASE("The manual's table of keys is that of the declarations") {
  Registry::installed();
  CHECK_THAT(read_file(source_folder() / "docs/keys.md"),
             Contains(facts_as_markdown(known_facts())));
}

TEST_CASE("Every key that the manual sets is declared") {
  Registry::installed();
  const std::regex setting(R"(--set "?([a-z]\w+)=)");
  int count = 0;
  for (const ManualPage& page : manual_pages()) {
    const std::string text = page.prose + page.commands;
    for (std::sregex_iterator found(text.begin(), text.end(), setting), end; found != end;
         ++found, ++count) {
      INFO(page.path.string() << ": " << found->str(1));
      CHECK(find_fact(found->str(1)) != nullptr);
    }
  }
  CHECK(count > 10);
}

}  // namespace pftlab::testing
