#pragma once

#include <QImage>
#include <QQuickPaintedItem>

#include "apps/gui/core/backstage.hpp"

class QPrintDialog;

namespace pftlab {

/// A report as it will be printed, a page at a time.
class ReportPreview : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(int pageCount READ pageCount NOTIFY changed)
  /// The lab's own report, and then each layout. Empty for what is not a study's report.
  Q_PROPERTY(QStringList layouts READ layouts NOTIFY changed)
  Q_PROPERTY(int layout READ layout WRITE setLayout NOTIFY changed)
  Q_PROPERTY(QString fileName MEMBER file_name_ NOTIFY changed)

 public:
  explicit ReportPreview(Backstage& backstage);
  ~ReportPreview() override;

  /// With a `draft`, the report as it would be with those words.
  void open(int number, const std::vector<std::string>& pages,
            const std::optional<std::string>& draft);
  void show(const std::function<std::string(Records&)>& make_pdf);
  /// Shows pages without opening the sheet.
  void set_pages(QList<QImage> pages);

  /// Through the system's dialog.
  Q_INVOKABLE void sendToPrinter();
  Q_INVOKABLE void save(const QUrl& file);
  Q_INVOKABLE void clear();

  QStringList layouts() const;
  int layout() const { return layout_; }
  void setLayout(int place);
  int pageCount() const { return static_cast<int>(pages_.size()); }
  QImage page(int place) const { return pages_.value(place); }

 signals:
  void opened();
  void changed();

 private:
  struct Wanted {
    int number = 0;
    std::vector<std::string> pages;
    std::optional<std::string> draft;
  };

  void show_study(int layout);
  void take(const std::string& pdf, QList<QImage> pages);

  Backstage& backstage_;
  std::optional<Wanted> wanted_;
  int layout_ = 0;
  QString file_name_;
  std::unique_ptr<QPrintDialog> dialog_;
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
  PageItem() {
    connect(this, &PageItem::changed, this, [this] {
      if (report_ != nullptr)
        connect(report_, &ReportPreview::changed, this, &PageItem::redraw, Qt::UniqueConnection);
    });
  }

  double aspect() const;
  void paint(QPainter* painter) override;

 signals:
  void changed();

 private:
  void redraw() {
    emit changed();
    update();
  }

  QImage page() const { return report_ == nullptr ? QImage() : report_->page(place_); }

  ReportPreview* report_ = nullptr;
  int place_ = 0;
};

}  // namespace pftlab
