import socket

from app.server.link import Link


def test_a_reader_that_is_away_does_not_block_the_writer_or_lose_anything():
    writer, reader = map(Link, socket.socketpair())
    messages = [bytes([number]) * 300_000 for number in range(10)]
    for message in messages:
        writer.send(message)
        writer.flush()
    received = []
    while len(received) < len(messages):
        writer.flush()
        received += reader.receive()
    assert received == messages
    writer.close(), reader.close()


def test_last_words_are_read_before_the_link_counts_as_broken():
    leaver, stayer = map(Link, socket.socketpair())
    leaver.send("record")
    leaver.close()
    stayer.send("frame")
    assert not stayer.deserted
    stayer.flush()
    assert stayer.deserted
    assert (stayer.receive(), stayer.broken) == (["record"], False)
    assert (stayer.receive(), stayer.broken) == ([], True)
    stayer.close()
