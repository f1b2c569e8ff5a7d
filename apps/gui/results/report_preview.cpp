#include "apps/gui/results/report_preview.hpp"

#include <QPainter>
#include <QQuickWindow>

#include <QPrintDialog>
#include <QPrinter>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/results/pdf_pages.hpp"
#include "apps/gui/results/printing.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/output_file.hpp"

namespace pftlab {

constexpr int kPreviewDots = 160;

ReportPreview::ReportPreview(Backstage& backstage) : backstage_(backstage) {}
ReportPreview::~ReportPreview() = default;

void ReportPreview::open(int number, const std::vector<std::string>& pages,
                         const std::optional<std::string>& draft) {
  wanted_ = {number, pages, draft};
  show_study(0);
}

QStringList ReportPreview::layouts() const {
  if (!wanted_) return {};
  QStringList names{tr("The report")};
  for (const std::string& name : layout_names(backstage_.folder)) names << label_of(name);
  return names;
}

void ReportPreview::setLayout(int place) {
  if (wanted_) show_study(place);
}

void ReportPreview::show_study(int layout) {
  backstage_.records([this, wanted = *wanted_, layout](Records& records) -> Reply {
    StoredStudy stored = open_study(records.session, wanted.number, Action::export_study);
    if (wanted.draft) {
      stored.draft = *wanted.draft;
      stored.state = StudyState::awaiting_reading;
    }
    const std::string pdf = records.report(
        stored, wanted.pages, layout == 0 ? "" : layout_names(records.folder).at(layout - 1));
    return [this, layout, pdf, images = pages_of(pdf, kPreviewDots),
            name = report_file_name(stored.patient.record_id,
                                    Facts{stored.facts}.written(fact::kTestDate))] {
      layout_ = layout;
      file_name_ = to_qt(name);
      take(pdf, images);
    };
  });
}

void ReportPreview::show(const std::function<std::string(Records&)>& make_pdf) {
  wanted_.reset();
  file_name_ = tr("report") + ".pdf";
  backstage_.records([this, make_pdf](Records& records) -> Reply {
    const std::string pdf = make_pdf(records);
    return [this, pdf, images = pages_of(pdf, kPreviewDots)] { take(pdf, images); };
  });
}

void ReportPreview::take(const std::string& pdf, QList<QImage> pages) {
  clear();
  pdf_ = pdf;
  set_pages(std::move(pages));
  emit opened();
}

void ReportPreview::set_pages(QList<QImage> pages) {
  pages_ = std::move(pages);
  emit changed();
}

void ReportPreview::clear() {
  if (dialog_) dialog_->close();
  set_pages({});
}

void ReportPreview::sendToPrinter() {
  dialog_ = std::make_unique<QPrintDialog>();
  QPrinter& printer = *dialog_->printer();
  if (const std::string& usual = backstage_.settings.screen.printer; !usual.empty())
    printer.setPrinterName(to_qt(usual));
  printer.setDocName(file_name_);
  dialog_->setMinMax(1, pageCount());

  // The PDF itself goes to the printer, so that its curves keep their lines and their scale.
  connect(dialog_.get(), &QDialog::accepted, this, [this, &printer] {
    if (!printer.outputFileName().isEmpty())
      return save(QUrl::fromLocalFile(printer.outputFileName()));
    backstage_.aside([this, name = printer.printerName().toStdString(), pdf = pdf_,
                      job = job_for(printer, file_name_.toStdString())]() -> Reply {
      print_pdf(pdf, name, job);
      return [this] { emit backstage_.told(tr("The report is with the printer.")); };
    });
  });
  dialog_->show();
}

void ReportPreview::save(const QUrl& file) {
  backstage_.aside([this, path = file.toLocalFile(), pdf = pdf_]() -> Reply {
    write_output(path.toStdString(), pdf);
    return [this, path] { emit backstage_.told(tr("The report is in %1").arg(path)); };
  });
}

double PageItem::aspect() const {
  return page().isNull() ? 1 : static_cast<double>(page().height()) / page().width();
}

void PageItem::paint(QPainter* painter) {
  if (page().isNull()) return;
  const QSize pixels = (size() * window()->effectiveDevicePixelRatio()).toSize();
  painter->drawImage(boundingRect(),
                     page().scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
}

}  // namespace pftlab
