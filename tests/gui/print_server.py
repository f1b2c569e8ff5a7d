"""Usage: print_server.py PORT FOLDER

A print server on loopback with the printers `willing`, whose jobs go to FOLDER/job, and `jammed`,
which refuses them. It knows just enough of IPP (RFC 8010).
"""
import http.server
import pathlib
import struct
import sys

GET_PRINTER, CREATE_JOB, SEND_DOCUMENT = 0x0B, 0x05, 0x06
NOT_FOUND, NOT_ACCEPTING = 0x0406, 0x0506


def attribute(tag: int, name: str, value: bytes) -> bytes:
    return struct.pack(">BH", tag, len(name)) + name.encode() + struct.pack(">H", len(value)) + value


class Printer(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def body(self) -> bytes:
        if "Content-Length" in self.headers:
            return self.rfile.read(int(self.headers["Content-Length"]))
        pieces = b""
        while size := int(self.rfile.readline(), 16):
            pieces += self.rfile.read(size + 2)[:-2]
        self.rfile.readline()
        return pieces

    def do_POST(self) -> None:
        request = self.body()
        operation = struct.unpack(">H", request[2:4])[0]
        name = next((one for one in (b"willing", b"jammed") if one in request), None)
        status = NOT_FOUND if name is None else NOT_ACCEPTING if (name, operation) == (b"jammed", SEND_DOCUMENT) else 0
        answer = request[:2] + struct.pack(">H", status) + request[4:8] + b"\x01"
        answer += attribute(0x47, "attributes-charset", b"utf-8") + attribute(0x48, "attributes-natural-language", b"en")
        if status == 0 and operation == GET_PRINTER:
            answer += b"\x04" + attribute(0x42, "printer-name", name)
            answer += attribute(0x45, "printer-uri-supported", f"ipp://127.0.0.1:{sys.argv[1]}/printers/".encode() + name)
        if status == 0 and operation == CREATE_JOB:
            answer += b"\x02" + attribute(0x21, "job-id", struct.pack(">I", 1))
        if status == 0 and operation == SEND_DOCUMENT:
            (pathlib.Path(sys.argv[2]) / "job").write_bytes(request[request.index(b"%PDF"):])
        self.send_response(200)
        self.send_header("Content-Type", "application/ipp")
        self.send_header("Content-Length", str(len(answer) + 1))
        self.end_headers()
        self.wfile.write(answer + b"\x03")


server = http.server.ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Printer)
print("ready", flush=True)
server.serve_forever()
