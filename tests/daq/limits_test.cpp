#include <fmt/core.h>

#include "daq/recording/formats/readers.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

std::string repeated(std::size_t count, const std::string& pattern) {
  std::string text;
  for (std::size_t k = 0; k < count; ++k) text += fmt::format(fmt::runtime(pattern), k);
  return text;
}

void read_text(const std::string& text) { read_recordings(TextLines::from_text("in", text)); }

}  // namespace

TEST_CASE("What is beyond a limit is refused, with that limit") {
  const std::string rows = "time_s,flow_L_s\n0,1\n0.01,1\n";
  CHECK_THROWS_WITH(read_text(std::string(17 * limits::kMegabyte, '1')),
                    Contains("line 1: the line is longer than 16 MB"));
  CHECK_THROWS_WITH(read_text(repeated(1001, "# key{}: 1\n") + rows),
                    Contains("line 1001: there are more than 1000 keys"));
  CHECK_THROWS_WITH(read_text("time_s" + repeated(5000, ",c{}") + "\n"),
                    Contains("more than 4096 columns"));
  CHECK_THROWS_WITH(read_text("trial,flow_L_s\n" + repeated(20001, "{},1\n")),
                    Contains("more than 20000 trials"));
  CHECK_THROWS_WITH(
      read_text(repeated(900, "# key{}: 1\n") + "trial,flow_L_s\n" + repeated(9000, "{},1\n")),
      Contains("too many keys"));
  CHECK_THROWS_WITH(read_text(rows + "0.02,\"" + repeated(300, "\"\"\n") + "\"\n"),
                    Contains("line 4: a quotation mark"));
  CHECK_THROWS_WITH(read_text(repeated(100, "<ndd>") + repeated(100, "</ndd>")),
                    Contains("nested more than 64"));
  CHECK_THROWS_WITH(read_text("<ndd>" + repeated(limits::kXmlTags, "<a/>")), Contains("XML tags"));
  CHECK_THROWS_WITH(TomlTable::parse("in", repeated(100000, "a.") + "a = 1"),
                    Contains("nested more than 64"));
  CHECK_THROWS_WITH(TomlTable::parse("in", "a = " + repeated(100000, "[")),
                    Contains("nested value depth"));
}

TEST_CASE("A file that is too large is refused by its size, unread") {
  const Scratch folder;
  const std::string file = folder.write("large.toml", repeated(20000, "# a comment\n"));
  std::filesystem::resize_file(file, 2 * limits::kRecordingBytes);
  CHECK_THROWS_WITH(read_recordings(file), Contains("larger than 512 MB"));
  CHECK_THROWS_WITH(TomlTable::open(file), Contains("larger than 1 MB"));
}

}  // namespace pftlab::testing
