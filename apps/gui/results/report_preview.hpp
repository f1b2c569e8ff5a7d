#pragma once

#include <QImage>
#include <QQuickPaintedItem>

#include "apps/gui/core/backstage.hpp"

namespace pftlab {

/// A report as it will be printed, a page at a time.
class ReportPreview : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(int pageCount READ pageCount NOTIFY changed)

 public:
  explicit ReportPreview(Backstage& backstage) : backstage_(backstage) {}

  /// With a `draft`, the report as it would be with those words.
  void open(int number, const std::vector<std::string>& pages,
            const std::optional<std::string>& draft);
  void show(const std::function<std::string(Records&)>& make_pdf);
  Q_INVOKABLE void sendToPrinter();
  Q_INVOKABLE void save(const QUrl& file);
  Q_INVOKABLE void clear();

  int pageCount() const { return static_cast<int>(pages_.size()); }
  QImage page(int place) const { return pages_.value(place); }

 signals:
  void opened();
  void changed();

 private:
  Backstage& backstage_;
  std::string pdf_;
  QList<QImage> pages_;
};

class PageItem : public QQuickPaintedItem {
  Q_OBJECT
  QML_ELEMENT
  Q_PROPERTY(pftlab::ReportPreview* report MEMBER report_ NOTIFY changed)
  Q_PROPERTY(int place MEMBER place_ NOTIFY changed)
  /// Its height over its width.
  Q_PROPERTY(double aspect READ aspect NOTIFY changed)

 public:
  double aspect() const;
  void paint(QPainter* painter) override;

 signals:
  void changed();

 private:
  QImage page() const { return report_ == nullptr ? QImage() : report_->page(place_); }

  ReportPreview* report_ = nullptr;
  int place_ = 0;
};

}  // namespace pftlab
