#include "apps/gui/results/report_preview.hpp"

#include <QPainter>
#include <QQuickWindow>

#include "apps/gui/results/pdf_pages.hpp"
#include "apps/gui/results/printing.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/output_file.hpp"

namespace pftlab {

void ReportPreview::open(int number, const std::vector<std::string>& pages,
                         const std::optional<std::string>& draft) {
  show([number, pages, draft](Records& records) {
    StoredStudy stored = open_study(records.session, number, Action::export_study);
    if (draft) {
      stored.draft = *draft;
      stored.state = StudyState::awaiting_reading;
    }
    return records.report(stored, pages);
  });
}

void ReportPreview::show(const std::function<std::string(Records&)>& make_pdf) {
  backstage_.records([this, make_pdf](Records& records) -> Reply {
    const std::string pdf = make_pdf(records);
    return [this, pdf, images = pages_of(pdf, 160)] {
      clear();
      pdf_ = pdf;
      pages_ = images;
      emit changed();
      emit opened();
    };
  });
}

void ReportPreview::clear() {
  pages_.clear();
  emit changed();
}

void ReportPreview::sendToPrinter() {
  backstage_.aside([this, name = backstage_.settings.screen.printer, pdf = pdf_]() -> Reply {
    print_pdf(pdf, name);
    return [this] { emit backstage_.told(tr("The report is with the printer.")); };
  });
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
