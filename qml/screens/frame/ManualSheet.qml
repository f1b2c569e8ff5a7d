pragma ComponentBehavior: Bound

import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// F1 opens the part of the manual that is about what is on the screen.
Sheet {
    id: sheet

    required property string page

    function link(): string {
        if (Lab.entrance.stage !== "inside")
            return "administrator.md#set-up-the-lab"
        if (page === "Testing" && Lab.testing.isOpen) {
            return {
                prepare: "technician.md#prepare-the-patient", test: "technician.md#make-and-judge-a-trial",
                wait: "technician.md#give-a-bronchodilator", finish: "technician.md#finish-the-study"
            }[Lab.testing.kind] ?? "technician.md"
        }
        return {
            Testing: "technician.md#find-the-patient", Reading: "physician.md#read-a-study", Layouts: "layouts.md#change-a-layout", Checks: "engineer.md#run-the-checks",
            Logbook: "engineer.md#keep-the-logbook", Channels: "engineer.md#look-at-the-channels", Wiring: "engineer.md#wire-the-rig",
            Accounts: "administrator.md#manage-the-accounts", Audit: "administrator.md#read-the-audit-trail",
            Outbox: "administrator.md#watch-the-outbox", Settings: "administrator.md#change-the-settings",
            Archive: "physician.md#look-across-the-archive", Import: "administrator.md#move-from-another-system"
        }[page]
    }
    function show(): void {
        const isOwn = page === "Testing" && Lab.testing.ownManual !== "" && Lab.manual.open(Lab.testing.ownManual)
        // A test's own page has its first task after the introduction.
        if (isOwn && Lab.manual.headings.length > 1)
            Lab.manual.section = 1
        if (isOwn || Lab.manual.open(link()))
            open()
        else
            Lab.failed(qsTr("The manual is not installed on this computer."))
    }

    title: qsTr("The manual")
    ems: 80
    height: 46 * Theme.em

    RowLayout {
        spacing: 1.5 * Theme.em

        Listing {
            label: qsTr("Sections")
            model: Lab.manual.headings
            currentIndex: Lab.manual.section
            Layout.fillWidth: false
            Layout.preferredWidth: 21 * Theme.em
            delegate: Entry {
                id: entry

                required property string modelData

                text: modelData
                implicitHeight: heading.implicitHeight + 0.9 * Theme.em
                highlighted: index === Lab.manual.section
                onClicked: Lab.manual.section = index

                Paragraph { id: heading; text: entry.modelData }
            }
        }
        Scroller {
            Layout.fillHeight: true

            // Each section gets a text of its own, since one that is used again loses its paragraphs' spacing.
            Column {
                id: leaf

                Layout.fillWidth: true

                Repeater {
                    model: [Lab.manual.text]

                    Paragraph {
                        required property string modelData

                        width: leaf.width
                        text: modelData
                        textFormat: Text.MarkdownText
                        lineHeight: 1.15
                        onLinkActivated: link => Lab.manual.follow(link)
                    }
                }
            }
        }
    }
}
