#include "modules/serial/port.hpp"

#include <QSerialPort>
#include <QSerialPortInfo>
#include <QThread>

namespace pftlab::serial {

namespace {

constexpr int kLook_ms = 2;
constexpr std::chrono::milliseconds kLongestFlush{200};

Phrase problem_of(const QSerialPort& port) {
  switch (port.error()) {
    case QSerialPort::DeviceNotFoundError: return "there is no such device; is it plugged in?";
    case QSerialPort::PermissionError:
      return "another program has it, or permission is denied; join the group dialout";
    case QSerialPort::ResourceError:
    case QSerialPort::ReadError:
    case QSerialPort::WriteError: return "the line is lost; was it unplugged?";
    default: return Phrase::verbatim(port.errorString().toStdString());
  }
}

/// The numbers of USB ports change with the order of plugging in, and these names do not.
std::string lasting_name(const std::string& path) {
  std::error_code absent;
  for (const std::filesystem::path& link :
       std::filesystem::directory_iterator("/dev/serial/by-id", absent)) {
    if (std::filesystem::equivalent(link, path, absent)) return link;
  }
  return path;
}

}  // namespace

Port::Port(std::string path, int baud)
    : path_(std::move(path)), thread_(QThread::create([this, baud] { serve(baud); })) {
  thread_->start();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return is_open_ || !failure_.empty(); });
  if (is_open_) return;
  lock.unlock();
  thread_->wait();
  require_sound();
}

Port::~Port() {
  {
    const std::lock_guard lock(mutex_);
    should_close_ = true;
  }
  thread_->wait();
}

void Port::serve(int baud) {
  QSerialPort port(QString::fromStdString(path_));
  port.setBaudRate(baud);
  bool is_sound = port.open(QIODevice::ReadWrite) && port.clear();
  const auto only_timed_out = [&] {
    return port.error() == QSerialPort::NoError || port.error() == QSerialPort::TimeoutError;
  };

  std::unique_lock lock(mutex_);
  is_open_ = is_sound;
  for (bool is_last = false; is_sound && !is_last;) {
    changed_.notify_all();
    is_last = should_close_;
    const std::string bytes = std::exchange(to_send_, {});
    lock.unlock();

    if (!bytes.empty()) port.write(bytes.data(), std::ssize(bytes));
    if (port.bytesToWrite() > 0) port.waitForBytesWritten(kLook_ms);
    is_sound = only_timed_out() &&
               (port.bytesAvailable() > 0 || port.waitForReadyRead(kLook_ms) || only_timed_out());
    const QByteArray news = port.readAll();

    lock.lock();
    arrived_.append(news.data(), news.size());
    is_sending_ = port.bytesToWrite() > 0 || !to_send_.empty();
  }
  if (!is_sound) failure_ = phrase("{}: {}", path_, problem_of(port));
  changed_.notify_all();
}

void Port::require_sound() const {
  if (!failure_.empty()) throw DeviceError(DeviceError::Kind::lost, failure_);
}

std::string Port::take() {
  const std::lock_guard lock(mutex_);
  // What came before a failure still belongs to the recording.
  if (arrived_.empty()) require_sound();
  return std::exchange(arrived_, {});
}

void Port::send(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  require_sound();
  to_send_ += bytes;
  is_sending_ = true;
}

void Port::flush() {
  std::unique_lock lock(mutex_);
  const bool is_sent =
      changed_.wait_for(lock, kLongestFlush, [this] { return !is_sending_ || !failure_.empty(); });
  require_sound();
  if (!is_sent)
    throw DeviceError(DeviceError::Kind::lost, phrase("{}: {}", path_, "it takes no commands"));
}

std::vector<FoundBoard> find_ports() {
  std::vector<FoundBoard> found;
  for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
    const std::string path = lasting_name(port.systemLocation().toStdString());
    const QString what = (port.manufacturer() + " " + port.description()).trimmed();
    found.push_back({{.path = path, .kind = "serial"},
                     what.isEmpty() ? phrase("{}: {}", path, "a serial port")
                                    : phrase("{}: {}", path, what.toStdString())});
  }
  return found;
}

}  // namespace pftlab::serial
