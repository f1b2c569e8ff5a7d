#include "apps/services/report/logbook.hpp"

#include <fmt/core.h>

#include "apps/services/report/document.hpp"
#include "apps/services/report/plot/plot_painter.hpp"
#include "calibration/check.hpp"
#include "calibration/control_chart.hpp"
#include "daq/recording/text/cells.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kLogRow = 3.9 * kMm;
constexpr double kChartHeight = 48 * kMm;

/// Calls each in the order of time.
void in_order(const QualityLog& log, const std::function<void(const CheckRecord&)>& on_check,
              const std::function<void(const LogEntry&)>& on_entry) {
  auto entry = log.entries.begin();
  for (const CheckRecord& record : log.checks) {
    for (; entry != log.entries.end() && entry->time < record.time; ++entry) on_entry(*entry);
    on_check(record);
  }
  std::for_each(entry, log.entries.end(), on_entry);
}

void draw_charts(Document& document, const QualityLog& log) {
  const double width = (document.width() - 4 * kMm) / 2;
  std::size_t drawn = 0;
  std::vector<Phrase> warnings;
  for (const Check& check : all_checks()) {
    const auto chart = control_chart(log, check.id);
    if (!chart || chart->values.size() < 2) continue;
    if (drawn == 0) document.heading("Control charts", "Dashed: the limits. Dotted: 1 and 2 SD.");
    if (drawn % 2 == 0) document.need(kChartHeight);
    if (drawn % 2 == 0) document.advance(kChartHeight);
    draw_plot(document.painter(),
              {drawn++ % 2 == 0 ? 0 : document.width() - width, document.y() - kChartHeight, width,
               kChartHeight},
              chart->plot(check.title), document.style());
    if (!chart->warnings.empty())
      warnings.push_back(phrase("{}: {}.", Phrase(check.title), in_turn(chart->warnings, "; ")));
  }
  document.paragraph(shown(in_turn(warnings, "\n")), kStrong);
}

void draw_lead(Document& document, Moment time, const Phrase& title, const std::string& who,
               const char* verdict) {
  document.need(3 * kLogRow);
  document.advance(kMm);
  document.rule(0, document.width(), document.y());
  const QRectF row(0, document.y(), document.width(), 1.2 * kLogRow);
  document.line(row, to_qt(to_string(time)).replace('T', ' ').replace("Z", " UTC"), kSmall);
  document.line(row.adjusted(34 * kMm, 0, -80 * kMm, 0), shown(title), kStrong);
  document.line(row.adjusted(row.width() - 78 * kMm, 0, -14 * kMm, 0), to_qt(who), kSmall);
  document.line(row, shown(verdict), kStrong, Qt::AlignRight);
  document.advance(row.height());
}

void draw_check(Document& document, const CheckRecord& record) {
  const Phrase title =
      phrase(record.calibrates ? "{} (gains set)" : "{}", Phrase(check_title(record.check)));
  draw_lead(
      document, record.time, title,
      joined(split(record.operator_name + '\n' + record.equipment + '\n' + record.id.substr(0, 8),
                   "\n"),
             " · "),
      record.passed() ? "Passed" : "FAILED");
  for (const Figure& figure : record.figures) {
    document.need(kLogRow);
    const auto cell = [&](double left_mm, double width_mm) {
      return QRectF(left_mm * kMm, document.y(), width_mm * kMm, kLogRow);
    };
    const Type type{25, !figure.passed()};
    if (figure.reading)
      document.line(cell(0, 33),
                    shown("{} for {}", reading_text(figure, false), reading_text(figure, true)),
                    kSmall, Qt::AlignRight);
    document.line(cell(34, 46), shown(figure.name), type);
    document.line(cell(80, 22), to_qt(value_text(figure) + " " + figure.unit), type,
                  Qt::AlignRight);
    document.line(cell(108, 28), to_qt(limit_text(figure)), kSmall);
    document.line(cell(137, 49), shown(figure.clause), kSmall);
    document.advance(kLogRow);
  }
  document.paragraph(shown(record.cause), kStrong);
  document.paragraph(shown(in_turn(record.remarks)), kSmall);
}

}  // namespace

std::string value_text(const Figure& figure) {
  const std::string text = fmt::format("{:.3f}", figure.value);
  return text == "-0.000" ? "0.000" : text;
}

std::string limit_text(const Figure& figure) {
  const auto brief = [](double limit) {
    return fmt::format(fmt::runtime(std::abs(limit) < 100 ? "{:.3g}" : "{:g}"), limit);
  };
  return std::string(trimmed(worded("{} to {} {}", brief(figure.limit.from), brief(figure.limit.to),
                                    Phrase(figure.unit))));
}

std::string logbook_csv(const QualityLog& log) {
  std::string text =
      "time,kind,name,operator,equipment,figure,value,unit,lowest,highest,clause,passed,text,id\n";
  const auto add_row = [&](const std::vector<std::string>& cells) {
    for (const std::string& cell : cells) {
      append_csv_cell(text, cell);
      text += &cell == &cells.back() ? '\n' : ',';
    }
  };
  const auto number = [](double value) { return fmt::format("{:.6g}", value); };
  const auto add_check = [&](const CheckRecord& record) {
    for (const Figure& figure : record.figures) {
      add_row({to_string(record.time), record.calibrates ? "calibration" : "check", record.check,
               record.operator_name, record.equipment, figure.name.text(), number(figure.value),
               figure.unit, number(figure.limit.from), number(figure.limit.to),
               figure.clause.text(), figure.passed() ? "yes" : "no",
               figure.passed() ? "" : record.cause.text(), record.id});
    }
  };
  in_order(log, add_check, [&](const LogEntry& entry) {
    add_row({to_string(entry.time), "entry", entry.kind, entry.operator_name, "", "", "", "", "",
             "", "", "", entry.text.text(), entry.id});
  });
  return text;
}

std::string logbook_pdf(const QualityLog& log, const std::string& device, bool simulated) {
  start_headless_qt();
  Document document({{.lab = device},
                     shown("Calibration logbook"),
                     simulated ? QStringList{shown("SIMULATED")} : QStringList(),
                     to_qt(device)});
  draw_charts(document, log);
  document.heading("Checks, repairs and cleaning");
  in_order(
      log, [&](const CheckRecord& record) { draw_check(document, record); },
      [&](const LogEntry& entry) {
        if (entry.kind.starts_with("trial")) return;
        draw_lead(document, entry.time, phrase("Logbook: {}", Phrase(entry.kind)),
                  entry.operator_name, "");
        document.paragraph(shown(entry.text));
      });
  return document.finish();
}

std::string reading_text(const Figure& figure, bool of_target) {
  if (!figure.reading) return {};
  const double value = of_target ? figure.reading->target : figure.reading->read;
  return fmt::format("{:.{}f} {}", std::abs(value) < 5e-4 ? 0 : value,
                     std::abs(figure.reading->target) < 10 ? 3 : 2, figure.reading->unit);
}

}  // namespace pftlab
