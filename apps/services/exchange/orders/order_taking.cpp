#include "apps/services/exchange/orders/order_taking.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <filesystem>

#include "apps/services/exchange/orders/message_order.hpp"
#include "apps/services/exchange/orders/order_codes.hpp"
#include "apps/services/exchange/orders/patient_news.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "db/store/studies/studies.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// What the technician and the sender should both know of an order that was taken.
Phrase caution_for(const IncomingOrder& order, const Patient& known, const OrderedTests& tests) {
  std::vector<Phrase> cautions;
  if (likeness_to(known, order) == Likeness::Verdict::in_doubt)
    cautions.push_back(
        phrase("The order names {}, but the record here is that of {}: check who is meant.",
               excerpt(order.name), excerpt(known.name)));
  if (!tests.others.empty())
    cautions.push_back(phrase("The order also asks for {}, whose tests must be added by hand.",
                              joined(tests.others)));
  return in_turn(cautions);
}

std::vector<Key> facts_of(const IncomingOrder& order, const std::string& protocol) {
  std::vector<Key> facts = order.measures;
  if (!order.order_id.empty()) facts.push_back({fact::kFromOrder.name("id"), order.order_id});
  if (!order.authority.empty())
    facts.push_back({fact::kFromOrder.name("authority"), order.authority});
  if (protocol != kUsualProtocol) facts.push_back(fact::kProtocol(protocol));
  if (!order.order_id.empty() && !order.codes.empty())
    facts.push_back({fact::kFromOrder.name("codes"), joined(order.codes, "|")});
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

/// Orders the study `id`, or changes the one that is `known`.
Phrase place(Session& session, Database& database, const IncomingOrder& order,
             const OrderedTests& tests, const std::string& id, std::optional<int> known,
             const char* news) {
  admit_patient(session, database, order);
  const Order details{{}, order.requester, order.request};
  std::vector<Key> facts = facts_of(order, tests.protocol);
  if (tests.adds_bronchodilator) facts.push_back(fact::kBronchodilatorAsked("yes"));
  const Phrase caution =
      caution_for(order, read_patient(database, patient_key(database, order.record_id)), tests);
  if (!caution.empty() || known) facts.push_back(fact::kOrderCaution(caution.stored()));
  if (!known)
    return in_turn(
        {phrase("Study {} is ordered for {}.",
                order_study(session, order.record_id, details, facts, id), order.record_id),
         caution},
        " ");
  if (tests.protocol == kUsualProtocol && !order.codes.empty())
    facts.push_back(fact::kProtocol(""));
  change_order(session, *known, details, facts);
  return in_turn({phrase("Study {} is {}.", *known, news), caution}, " ");
}

std::vector<std::string> codes_of(const StoredStudy& study) {
  return split(Facts{study.facts}.text(fact::kFromOrder, "codes").value_or(""), "|");
}

/// Of several tests under one number, a cancellation may name just one.
Phrase cancel(Session& session, Database& database, const IncomingOrder& order,
              const StoredStudy& study, const ExchangeSettings& settings) {
  std::vector<std::string> left = codes_of(study);
  const bool names_some = std::erase_if(left, [&](const std::string& code) {
                            return std::ranges::count(order.codes, code) > 0;
                          }) > 0;
  std::erase_if(left, [&](const std::string& code) { return settings.protocol_for(code).empty(); });
  if (names_some && !left.empty() && study.state == StudyState::ordered &&
      Facts{study.facts}.text(fact::kFromOrder, "parts")) {
    IncomingOrder rest = order;
    rest.codes = left;
    rest.requester = study.order.requester;
    rest.request = joined(left);
    std::erase_if(rest.echoes, [](const Key& echo) { return echo.name == "service"; });
    rest.echoes.push_back({"service", hl7_escaped(left.front())});
    return place(session, database, rest, tests_ordered(session, rest, settings), study.id,
                 study.number, "changed");
  }
  if (study.state != StudyState::cancelled) cancel_order(session, study.number);
  return phrase("Study {} is cancelled.", study.number);
}

/// A second test under a known number joins its study. Once that has begun, it gets its own.
Phrase add_to(Session& session, Database& database, const IncomingOrder& order,
              const StoredStudy& study, const ExchangeSettings& settings) {
  IncomingOrder both = order;
  both.codes = codes_of(study);
  const std::size_t before = both.codes.size();
  for (const std::string& code : order.codes) add_once(both.codes, code);
  admit_patient(session, database, order);
  if (before == 0 || both.codes.size() == before)
    return phrase("Study {} was ordered already.", study.number);
  if (study.state != StudyState::ordered) {
    const std::string id = uuid_from(study.id + joined(order.codes));
    if (const auto own = find_study(database, id))
      return phrase("Study {} was ordered already.", *own);
    return place(session, database, order, tests_ordered(session, order, settings), id,
                 std::nullopt, "");
  }
  both.request = study.order.request;
  both.add_request(order.request);
  std::erase_if(both.echoes, [](const Key& echo) { return echo.name == "service"; });
  both.echoes.push_back({"parts", "several"});
  return place(session, database, both, tests_ordered(session, both, settings), study.id,
               study.number, "extended");
}

Phrase take_order(Session& session, Database& database, const IncomingOrder& order,
                  const ExchangeSettings& settings) {
  using Kind = IncomingOrder::Kind;
  const auto [id, known] = study_of(order, to_string(session.now().day()), database);
  const auto study = known ? std::optional(read_study_head(database, *known).first) : std::nullopt;
  const OrderedTests tests = tests_ordered(session, order, settings);
  if (order.kind == Kind::other_control)
    throw InputError(phrase("ORC-1 is {}; only a new, a changed or a cancelled order is understood",
                            excerpt(order.control)));
  const MessageOrder turn(database, order, session.now().time);
  if (turn.is_late())
    return phrase("A later message about the order {} came first, so nothing changes.",
                  order.order_id);
  if (order.kind == Kind::cancel && !study) {
    if (turn.was_noted()) return phrase("The order {} is cancelled.", order.order_id);
    throw CodedError(
        Hl7Error::unknown_key, "the message", 0,
        phrase("the order to be cancelled, {}, is not known here", excerpt(order.order_id)));
  }
  turn.note();
  if (!study) return place(session, database, order, tests, id, std::nullopt, "");
  if (order.kind == Kind::cancel) return cancel(session, database, order, *study, settings);
  if (order.kind == Kind::change)
    return place(session, database, order, tests, id, known, "changed");
  if (study->state != StudyState::cancelled)
    return add_to(session, database, order, *study, settings);
  renew_order(session, study->number);
  return place(session, database, order, tests, id, known, "ordered again");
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
          throw CodedError(Hl7Error::unknown_code, source, order.line_number, words_of(problem));
        after.news.push_back(phrase("Not taken: {}.", words_of(problem)));
      } catch (const Refused&) {
        throw;
      } catch (const CodedError& problem) {
        throw CodedError(problem.code, source, order.line_number, problem.cause());
      } catch (const InputError& problem) {
        throw InputError(source, order.line_number, words_of(problem));
      }
    }
  });
  intake = std::move(after);
}

}  // namespace pftlab
