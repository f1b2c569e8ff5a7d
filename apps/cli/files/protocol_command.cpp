#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string outline_of(const ProtocolStage& planned) {
  std::vector<std::string> ids;
  ids.reserve(planned.tests.size());
  for (const Test* test : planned.tests) ids.push_back(test->info().id);
  return worded(in_turn({Phrase::verbatim(joined(ids)), planned.stage.title(),
                         planned.only_if_obstructed ? "if there is obstruction" : ""}));
}

void list_protocols() {
  plugins();
  const ProtocolList list = installed_protocols();
  std::vector<TextRow> rows;
  for (const Protocol& protocol : list.protocols) {
    rows.push_back({protocol.id, protocol.title});
    for (const ProtocolStage& planned : protocol.stages)
      rows.push_back({"", "  " + outline_of(planned)});
  }
  print(aligned(rows));
  refuse_if_any(list.problems);
}

}  // namespace

void declare_protocols(Command program) {
  program.add("protocols", "List the protocols with their stages, and check the lab's own")
      .runs(list_protocols);
}

}  // namespace pftlab
