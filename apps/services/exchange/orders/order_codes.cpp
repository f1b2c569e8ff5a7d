#include "apps/services/exchange/orders/order_codes.hpp"

#include "apps/services/study/workflow/protocol.hpp"
#include "calibration/rig_notes.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

bool covers(const Protocol& protocol, const Protocol& other) {
  return std::ranges::all_of(other.stages, [&](const ProtocolStage& wanted) {
    const auto found = std::ranges::find(protocol.stages, wanted.stage, &ProtocolStage::stage);
    return found != protocol.stages.end() &&
           (wanted.only_if_obstructed || !found->only_if_obstructed) &&
           std::ranges::all_of(wanted.tests, [&](const Test* test) {
             return std::ranges::count(found->tests, test) > 0;
           });
  });
}

/// Whether this computer's wiring, or that of a station which shares the store, has these inputs.
bool has_rig_with(Session& session, const std::vector<std::string>& inputs) {
  if (session.simulated() || inputs.empty()) return true;
  const auto has_all = [&](const std::vector<std::string>& wired) {
    return std::ranges::all_of(
        inputs, [&](const std::string& name) { return std::ranges::count(wired, name) > 0; });
  };
  if (const auto file = session.address().file.parent_path() / "wiring.toml"; exists(file))
    return has_all(TomlTable::open(file).table("inputs").names());
  return std::ranges::any_of(*session.logbooks(),
                             [&](const auto& book) { return has_all(wired_signals(book.second)); });
}

Protocol first_that_fits(Session& session, const std::string& ids) {
  const std::vector<std::string> choices = split(ids, "|");
  for (const std::string& id : choices) {
    Protocol protocol = find_protocol(id);
    if (&id == &choices.back() || has_rig_with(session, protocol.needs)) return protocol;
  }
  throw InputError(phrase("{} is not a protocol", excerpt(ids)));
}

/// The first is the study's. The others were asked for too, and it does not hold all their tests.
std::vector<std::string> protocols_of(Session& session, const IncomingOrder& order,
                                      const ExchangeSettings& settings) {
  if (order.is_no_test)
    throw ForAnotherDepartment(
        "this orders supplies, a drug or a diet, which is not one of this lab's tasks");
  if (order.codes.empty()) return {kUsualProtocol};
  std::vector<Protocol> wanted;
  for (const std::string& code : order.codes) {
    const std::string id = settings.protocol_for(code);
    // The code for any other must not add a protocol for a second spelling of the first.
    if (id.empty() || (!wanted.empty() && id == settings.protocol_for("*"))) continue;
    Protocol one = first_that_fits(session, id);
    if (std::ranges::any_of(wanted, [&](const Protocol& other) { return covers(other, one); }))
      continue;
    std::erase_if(wanted, [&](const Protocol& other) { return covers(one, other); });
    wanted.push_back(std::move(one));
  }
  if (wanted.empty())
    throw ForAnotherDepartment(
        phrase("the order code {} is not one of this lab's; if it should be, add it under "
               "[exchange.order_codes]",
               excerpt(order.codes.front())));
  std::vector<std::string> ids(wanted.size());
  std::ranges::transform(wanted, ids.begin(), &Protocol::id);
  return ids;
}

}  // namespace

OrderedTests tests_ordered(Session& session, const IncomingOrder& order,
                           const ExchangeSettings& settings) {
  std::vector<std::string> others = protocols_of(session, order, settings);
  const std::string protocol = others.front();
  others.erase(others.begin());
  // A second protocol may ask for no more than a bronchodilator.
  const bool adds_bronchodilator =
      std::erase_if(others, [&](const std::string& other) {
        return covers(with_bronchodilator(find_protocol(protocol)), find_protocol(other));
      }) > 0;
  return {protocol, adds_bronchodilator, others};
}

}  // namespace pftlab
