"""Usage: receiver.py FOLDER ANSWER...

An MLLP receiver on loopback, from python3-hl7. It writes FOLDER/port, stores each message as
FOLDER/N.hl7, gives the answers in turn, and ends with its standard input.
"""
import asyncio
import pathlib
import sys

import hl7
from hl7.mllp import start_hl7_server

folder, answers = pathlib.Path(sys.argv[1]), sys.argv[2:]
received = 0


async def serve(reader, writer):
    global received
    block = await reader.readblock()
    answer = answers[min(received, len(answers) - 1)]
    received += 1
    (folder / f"{received}.hl7").write_bytes(block)
    ack = hl7.parse(block, encoding="utf-8").create_ack(answer if answer.isupper() else "AA")
    if answer == "another":
        ack.segment("MSA")[2] = "another message"
    if answer != "hang-up":
        writer.writemessage(ack)
        await writer.drain()
        await reader.read()
    writer.close()


async def main():
    server = await start_hl7_server(serve, "127.0.0.1", 0, limit=1 << 24, encoding="utf-8")
    (folder / "port.part").write_text(str(server.sockets[0].getsockname()[1]))
    (folder / "port.part").rename(folder / "port")
    await asyncio.get_running_loop().run_in_executor(None, sys.stdin.read)


asyncio.run(main())
