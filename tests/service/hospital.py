"""Usage: hospital.py FOLDER receive PORT CERTIFICATE
       hospital.py FOLDER send PORT CERTIFICATE FILE

A hospital on loopback that speaks MLLP over TLS, with the parser of python3-hl7. As a receiver it
adds a line to FOLDER/received for each result, and leaves every 40th unanswered. As a sender it
repeats each message of FILE until it is answered, and prints the answer's code.
"""
import pathlib
import socket
import ssl
import sys
import threading
import time

import hl7

folder, task, port, name = pathlib.Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4]
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if task == "receive" else ssl.PROTOCOL_TLS_CLIENT)
tls.verify_mode = ssl.CERT_REQUIRED
tls.load_verify_locations(folder / "authority.pem")
if name != "none":
    tls.load_cert_chain(folder / f"{name}.pem", folder / f"{name}.private")


def read_message(line: ssl.SSLSocket) -> hl7.Message:
    frame = b""
    while not frame.endswith(b"\x1c\r"):
        piece = line.recv(1 << 16)
        if not piece:
            raise ConnectionError("hung up")
        frame += piece
    return hl7.parse(frame[1:-2].decode())


def take(plain: socket.socket, is_silent: bool) -> None:
    try:
        with tls.wrap_socket(plain, server_side=True) as line:
            message = read_message(line)
            statuses = "".join(sorted({str(obx[11]) for obx in message.segments("OBX")}))
            fields = [message[key] for key in ("MSH.F10", "PID.F3", "OBR.F2", "OBR.F3", "OBR.F25")]
            with open(folder / "received", "a") as log:
                log.write(" ".join([field or "-" for field in fields] + [statuses]) + "\n")
            if not is_silent:
                line.sendall(b"\x0b" + str(message.create_ack()).encode() + b"\x1c\r")
            line.recv(1)
    except OSError:
        pass


def receive() -> None:
    with socket.create_server(("127.0.0.1", port)) as server:
        (folder / "received").touch()
        for count in range(1, 10**6):
            threading.Thread(target=take, args=(server.accept()[0], count % 40 == 0), daemon=True).start()


def send() -> None:
    line = None
    for text in pathlib.Path(sys.argv[5]).read_bytes().split(b"\n")[:-1]:
        while True:
            try:
                line = line or tls.wrap_socket(socket.create_connection(("127.0.0.1", port), 60),
                                               server_hostname="127.0.0.1")
                line.sendall(b"\x0b" + text + b"\x1c\r")
                code = read_message(line)["MSA.F1"]
                if code != "AR":
                    print(code, flush=True)
                    break
            except OSError:
                if name != "hospital":
                    sys.exit("turned away")
                line = None
            time.sleep(0.05)


receive() if task == "receive" else send()
