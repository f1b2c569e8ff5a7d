import QtQuick
import PftLab.Controls
import PftLab.Models

// News goes by itself. A failure stays until it is dismissed, or the user has moved on.
Banner {
    id: notice

    // Where the user is.
    property string place
    property bool doubtsClock: false

    function dismiss(): void {
        text = ""
        Lab.run.alarm = ""
    }

    function show(words: string, level: int): void {
        const adds = text !== "" && tone === Tone.Bad && recent.running
        if (adds && text.includes(words))
            return
        text = adds ? text + "\n" + words : words
        tone = adds ? Tone.Bad : level
        recent.restart()
        fresh.restart()
    }

    x: Theme.gap
    y: parent.height - height - 0.6 * Theme.em
    z: 100
    width: 46 * Theme.em
    height: implicitHeight
    border.color: Theme.colorOf(tone)
    onPlaceChanged: if (tone === Tone.Bad && !fresh.running) text = ""
    onTextChanged: if (text === "" || tone !== Tone.Bad) doubtsClock = false

    PushButton {
        visible: notice.doubtsClock
        text: qsTr("The clock is right")
        onClicked: {
            notice.text = ""
            Lab.confirmClock()
        }
    }
    PushButton { text: qsTr("Dismiss"); onClicked: notice.text = "" }
    Timer { id: fresh; interval: 1000 }
    Timer {
        id: recent
        interval: 5000
        onTriggered: if (notice.tone === Tone.Good) notice.text = ""
    }
    Connections {
        target: Lab
        function onFailed(cause: string): void { notice.show(cause, Tone.Bad) }
        function onClockIsBehind(): void { notice.doubtsClock = true }
        function onTold(news: string): void { notice.show(news, Tone.Good) }
    }
    Connections {
        target: Lab.entrance
        function onLeaving(): void { notice.text = "" }
    }
    Connections {
        target: Lab.run
        function onRunningChanged(): void { if (Lab.run.running) notice.text = "" }
    }
    Shortcut { sequence: "Ctrl+D"; context: Qt.ApplicationShortcut; onActivated: notice.dismiss() }
}
