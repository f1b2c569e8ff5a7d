#include <fmt/core.h>

#include <iostream>
#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/interruption.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/exchange/sending.hpp"
#include "apps/services/station/service.hpp"
#include "db/store/studies/studies.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct ExchangeOptions {
  StoreOptions store;
  unsigned number = 0;
  std::vector<std::string> names;
  std::string format;
  std::string out;
};

void send_all(Records& records) {
  if (!report_sending(records)) throw Failure("not all has gone; see 'pftlab exchange list'");
}

void run(Records& records, const ExchangeOptions& /*options*/) {
  const Intake intake = take_arrived_orders(records.session, records.settings().exchange);
  note_round(records.folder);
  for (const Phrase& line : intake.news) print(worded(line) + "\n");
  for (const Phrase& problem : intake.problems) notify(problem);
  send_all(records);
  if (!intake.problems.empty()) throw InputError("not every order was taken");
}

std::string arrival_line(const Arrival& arrival) {
  return worded("{}  {}  {}  {}: {}\n", arrival.stamp.local(), arrival.sender,
                those_given({arrival.kind, arrival.control_id}, " "),
                arrival.taken ? "taken" : "refused", arrival.outcome);
}

void listen_until_stopped(Records& records, const ExchangeOptions& /*options*/) {
  const Interruption interruption;
  listen_for_orders(
      records.session, records.settings().exchange, interruption.token(),
      [](const std::string& place) { notify(phrase("listening on {}; Ctrl+C stops", place)); },
      [](const Arrival& arrival) { std::cout << arrival_line(arrival) << std::flush; });
}

void list_outbox(Records& records, const ExchangeOptions& /*options*/) {
  std::vector<TextRow> rows{
      heads({"Message", "Study", "Version", "To", "State", "Tries", "Queued", "Problem"})};
  for (const Letter& letter : list_letters(records.session)) {
    rows.push_back({std::to_string(letter.serial), std::to_string(letter.study),
                    std::to_string(letter.version), letter.destination,
                    worded(to_string(letter.state)), std::to_string(letter.tries),
                    letter.queued.local(), worded(letter.problem)});
  }
  print(aligned(rows));
  for (const Phrase& reason : refused_orders(records.settings().exchange))
    print(worded("Refused: {}\n", reason));
  for (const Arrival& arrival : list_arrivals(records.session)) print(arrival_line(arrival));
}

void send(Records& records, const ExchangeOptions& options) {
  const ExchangeSettings settings = records.settings().exchange;
  const std::vector<std::string> names =
      options.names.empty() ? destination_names(settings) : options.names;
  if (names.empty()) throw InputError("no destination is set under [exchange] in settings.toml");
  for (const std::string& name : names) {
    if (!settings.destinations.contains(name))
      throw InputError(phrase("{} is not set under [exchange] in settings.toml", excerpt(name)));
  }
  queue_report(records.session, static_cast<int>(options.number), names);
  send_all(records);
}

void retry(Records& records, const ExchangeOptions& options) {
  retry_letter(records.session, static_cast<int>(options.number));
  send_all(records);
}

void write(Records& records, const ExchangeOptions& options) {
  const StoredStudy study =
      open_study(records.session, static_cast<int>(options.number), Action::export_study);

  write_result(result_to_send(records.database, study, report_to_send(study).version),
               {new_uuid(), records.session.now(), records.settings().exchange},
               folded(options.format), options.out);
}

void orders(Records& records, const ExchangeOptions& options) {
  std::vector<Phrase> problems;
  for (const std::string& file : options.names) {
    try {
      for (const Phrase& line : take_orders(records.session, file, records.settings().exchange))
        print(worded(line) + "\n");
    } catch (const InputError& problem) {
      problems.emplace_back(words_of(problem));
    }
  }
  refuse_if_any(problems);
}

}  // namespace

void declare_exchange(Command program) {
  Command group =
      program.group("exchange", "Take in orders, and send signed results as HL7, FHIR, GDT or CSV");
  const auto options = std::make_shared<ExchangeOptions>();
  const auto add = [&](const char* name, const char* summary,
                       void (*work)(Records&, const ExchangeOptions&)) {
    Command command = group.add(name, summary);
    command.runs([options, work] {
      with_records(options->store, [&](Records& records) { work(records, *options); });
    });
    options->store.declare(command);
    return command;
  };
  add("run", "Take the orders that have arrived, and send what is due", run);
  add("listen", "Take orders and news of patients over MLLP, until stopped", listen_until_stopped);
  add("list", "Show what waits, has failed and has gone, and what the listener took and refused",
      list_outbox);
  add("send",
      "Send a signed study, again or for the first time; a simulated one only goes this way", send)
      .option("STUDY!", "", options->number, "Its number")
      .option("--to", "NAME", options->names,
              "mllp, hl7, fhir, gdt or csv; by default all that are set");
  add("retry", "Try a message again now", retry)
      .option("MESSAGE!", "", options->number, "Its number in the list");
  add("write", "Write a signed study to one file", write)
      .option("STUDY!", "", options->number, "Its number")
      .option("--format!", "NAME", options->format, "hl7, fhir, gdt or csv")
      .option("--out!", "FILE", options->out, "Where to write it");
  add("orders", "Take the orders, and the results of other devices, in these files", orders)
      .option("FILE!", "", options->names, "HL7 ORM, OMG, OML or ADT, or GDT");
}

}  // namespace pftlab
