pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The pages of the role, who is signed in, and the stop button.
Rectangle {
    id: bar

    readonly property string role: Lab.entrance.role
    readonly property bool inside: Lab.entrance.stage === "inside"
    readonly property bool crowded: Lab.entrance.role === "administrator"
    readonly property list<string> pages:
        role === "technician" ? ["Testing", "Checks", "Logbook", "Channels", "Settings"]
        : role === "physician" ? ["Reading", "Testing", "Outbox", "Archive", "Layouts", "Settings"]
        : role === "engineer" ? ["Checks", "Logbook", "Channels", "Wiring", "Settings"]
        : role === "administrator" ? ["Accounts", "Audit", "Outbox", "Import", "Wiring", "Settings"] : []
    property string page: ""

    signal help

    function titleOf(name: string): string {
        return {
            Testing: qsTr("Patients"), Reading: qsTr("Reading"), Checks: qsTr("Checks"),
            Logbook: qsTr("Logbook"), Channels: qsTr("Channels"), Wiring: qsTr("Wiring"),
            Accounts: qsTr("Accounts and backups"), Audit: qsTr("Audit trail"),
            Outbox: qsTr("Outbox"), Archive: qsTr("Archive"),
            Layouts: qsTr("Layouts"), Import: qsTr("Import"), Settings: qsTr("Settings")
        }[name]
    }

    implicitHeight: Math.round(3.6 * Theme.em)
    color: Theme.paper
    onPagesChanged: page = pages.length > 0 ? pages[0] : ""

    Line {
        anchors.fill: parent
        anchors.leftMargin: 1.3 * Theme.em
        anchors.rightMargin: Theme.gap
        spacing: 0.2 * Theme.em

        Words { text: "pftlab"; size: 1.4; font.bold: true; color: Theme.accent; rightPadding: Theme.em }
        Repeater {
            model: bar.inside ? bar.pages : []

            PushButton {
                id: tab

                required property string modelData
                required property int index

                text: bar.titleOf(modelData)
                flat: true
                leftPadding: 0.7 * Theme.em
                rightPadding: leftPadding
                checked: bar.page === modelData
                enabled: checked || !Lab.run.running
                Accessible.role: Accessible.PageTab
                onClicked: bar.page = modelData

                Shortcut { sequence: "Ctrl+" + (tab.index + 1); enabled: tab.enabled; onActivated: tab.clicked() }
            }
        }
        Spring {}
        Banner {
            tone: Tone.None
            text: !Lab.entrance.simulated ? "" : bar.crowded ? qsTr("Virtual lab") : qsTr("Virtual lab: nothing here is real")
            Layout.fillWidth: false
            Layout.preferredWidth: (bar.crowded ? 10 : 18) * Theme.em
        }
        PushButton {
            text: qsTr("Training")
            visible: Lab.entrance.simulated && bar.inside
            flat: true
            onClicked: training.visible ? training.close() : training.open()

            TrainingMenu { id: training }
        }
        PushButton { text: qsTr("Help"); flat: true; enabled: !Lab.run.running; onClicked: bar.help() }
        PushButton {
            text: Lab.entrance.name
            visible: bar.inside
            enabled: !Lab.run.running
            flat: true
            Layout.maximumWidth: 14 * Theme.em
            onClicked: account.visible ? account.close() : account.open()

            AccountMenu { id: account }
        }
        PushButton {
            text: qsTr("Stop")
            keyName: qsTr("Esc")
            primary: true
            hue: Theme.bad
            Layout.minimumWidth: 8 * Theme.em
            Accessible.description: qsTr("Opens the airway to room air and shuts every gas valve")
            onClicked: Lab.stop()
        }
    }
    Rectangle {
        anchors.bottom: parent.bottom
        width: parent.width
        height: slow.seen ? 3 : 1
        color: slow.seen ? Theme.accent : Theme.line
    }
    // Work that is over at once is not worth a flicker.
    Timer {
        id: slow

        readonly property bool working: Lab.busy && !Lab.run.running
        property bool seen: false

        interval: 300
        running: working
        onWorkingChanged: seen = false
        onTriggered: seen = true
    }
    HoverHandler { cursorShape: slow.seen ? Qt.BusyCursor : Qt.ArrowCursor }
}
