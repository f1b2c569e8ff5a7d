#include "apps/services/exchange/orders/order_taking.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <filesystem>

#include "apps/services/exchange/orders/patient_news.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "calibration/rig_notes.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "db/store/studies/studies.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// It is thrown before anything is stored, so that the lab's own orders beside it can be taken.
class ForAnotherDepartment : public InputError {
  using InputError::InputError;
};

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

/// What the technician and the sender should both know of an order that was taken.
Phrase caution_for(const IncomingOrder& order, const Patient& known,
                   const std::vector<std::string>& protocols) {
  std::vector<Phrase> cautions;
  if (likeness_to(known, order) == Likeness::Verdict::in_doubt)
    cautions.push_back(
        phrase("The order names {}, but the record here is that of {}: check who is meant.",
               excerpt(order.name), excerpt(known.name)));
  if (protocols.size() > 1)
    cautions.push_back(phrase("The order also asks for {}, whose tests must be added by hand.",
                              joined({protocols.begin() + 1, protocols.end()})));
  return in_turn(cautions);
}

std::vector<Key> facts_of(const IncomingOrder& order, const std::string& protocol) {
  std::vector<Key> facts = order.measures;
  if (!order.order_id.empty()) facts.push_back({fact::kFromOrder.name("id"), order.order_id});
  if (!order.authority.empty())
    facts.push_back({fact::kFromOrder.name("authority"), order.authority});
  if (protocol != kUsualProtocol) facts.push_back(fact::kProtocol(protocol));
  for (const Key& echo : order.echoes) {
    if (echo.name != "placer" || echo.value != order.order_id)
      facts.push_back({fact::kFromOrder.name(echo.name), echo.value});
  }
  return facts;
}

/// The id that an order's study has, and its number if it is there already.
std::pair<std::string, std::optional<int>> study_of(const IncomingOrder& order,
                                                    const std::string& day, Database& database) {
  const auto key = find_patient_key(database, order.record_id);
  // Without a number, the same request on the same day is the same order.
  const std::string id =
      uuid_from(joined({"order", key ? read_patient(database, *key).record_id : order.record_id,
                        order.order_id.empty() ? day + order.request : order.order_id},
                       "\n"));
  std::optional<int> number = find_study(database, id);
  if (number && read_study_head(database, *number).second != key)
    throw InputError(
        phrase("this order became study {}, which was moved to another patient", *number));
  if (!number && key && !order.order_id.empty())
    number = find_order(database, *key, order.order_id);
  return {id, number};
}

Phrase take_order(Session& session, Database& database, const IncomingOrder& order,
                  const ExchangeSettings& settings) {
  using Kind = IncomingOrder::Kind;
  const auto [id, known] = study_of(order, to_string(session.now().day()), database);
  const auto state =
      known ? std::optional(read_study_head(database, *known).first.state) : std::nullopt;
  if (order.kind == Kind::cancel && known) {
    if (state != StudyState::cancelled) cancel_order(session, *known);
    return phrase("Study {} is cancelled.", *known);
  }
  std::vector<std::string> protocols = protocols_of(session, order, settings);
  const std::string protocol = protocols.front();
  // A second protocol may ask for no more than a bronchodilator.
  const bool asks_for_bronchodilator =
      std::erase_if(protocols, [&](const std::string& other) {
        return other != protocol &&
               covers(with_bronchodilator(find_protocol(protocol)), find_protocol(other));
      }) > 0;
  if (order.kind == Kind::cancel)
    throw InputError(
        phrase("the order to be cancelled, {}, is not known here", excerpt(order.order_id)));
  if (order.kind == Kind::other_control)
    throw InputError(phrase("ORC-1 is {}; only a new, a changed or a cancelled order is understood",
                            excerpt(order.control)));
  admit_patient(session, database, order);
  const Order details{{}, order.requester, order.request};
  std::vector<Key> facts = facts_of(order, protocol);
  if (asks_for_bronchodilator) facts.push_back(fact::kBronchodilatorAsked("yes"));
  const Phrase caution =
      caution_for(order, read_patient(database, patient_key(database, order.record_id)), protocols);
  if (!caution.empty() || known) facts.push_back(fact::kOrderCaution(caution.stored()));
  if (!known)
    return in_turn(
        {phrase("Study {} is ordered for {}.",
                order_study(session, order.record_id, details, facts, id), order.record_id),
         caution},
        " ");
  const bool renews = order.kind == Kind::order && state == StudyState::cancelled;
  if (order.kind == Kind::order && !renews) return phrase("Study {} was ordered already.", *known);
  if (renews) renew_order(session, *known);
  if (protocol == kUsualProtocol && !order.codes.empty()) facts.push_back(fact::kProtocol(""));
  change_order(session, *known, details, facts);
  return in_turn({phrase("Study {} is {}.", *known, renews ? "ordered again" : "changed"), caution},
                 " ");
}

/// The latest that has trials, of the day that is asked for.
int study_to_show(Session& session, Database& database, const IncomingOrder& order) {
  const Patient known = read_patient(database, patient_key(database, order.record_id));
  if (!order.name.empty()) admit_patient(session, database, order);
  std::optional<int> latest;
  for (const StudyLine& line : list_studies(session, "", known.record_id)) {
    const auto day =
        Facts{read_study_head(database, line.number).first.facts}.date(fact::kTestDate);
    if (line.state > StudyState::ordered &&
        (order.test_date.empty() || (day && to_string(*day) == order.test_date)))
      latest = std::max(latest.value_or(0), line.number);
  }
  if (latest) return *latest;
  throw InputError(order.test_date.empty()
                       ? phrase("the patient {} has no result to show", excerpt(order.record_id))
                       : phrase("the patient {} has no result of {}", excerpt(order.record_id),
                                order.test_date));
}

Phrase take_one(Session& session, Database& database, const IncomingOrder& order,
                const ExchangeSettings& settings, std::optional<int>& to_show) {
  using Kind = IncomingOrder::Kind;
  switch (order.kind) {
    case Kind::patient_only: return admit_patient(session, database, order);
    case Kind::update_patient: return update_patient(session, database, order);
    case Kind::merge_patients: return merge_as_told(session, database, order);
    case Kind::show_result:
      to_show = study_to_show(session, database, order);
      return phrase("Study {} is the one to be shown.", *to_show);
    default: return take_order(session, database, order, settings);
  }
}

}  // namespace

void store_orders(Session& session, const std::vector<IncomingOrder>& orders,
                  const std::string& source, const ExchangeSettings& settings, Intake& intake) {
  Intake after = intake;
  Session delegate = session.for_the_hospital();
  delegate.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "took in " + std::filesystem::path(source).filename().string();
    std::size_t passed_over = 0;
    for (const IncomingOrder& order : orders) {
      try {
        after.news.push_back(take_one(delegate, database, order, settings, after.to_show));
      } catch (const ForAnotherDepartment& problem) {
        if (++passed_over == orders.size())
          throw InputError(source, order.line_number, words_of(problem));
        after.news.push_back(phrase("Not taken: {}.", words_of(problem)));
      } catch (const Refused&) {
        throw;
      } catch (const InputError& problem) {
        throw InputError(source, order.line_number, words_of(problem));
      }
    }
  });
  intake = std::move(after);
}

}  // namespace pftlab
