pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Card {
    component Place: Field {
        property string name

        text: Lab.preferences.exchange[name] ?? ""
        hint: qsTr("None")
        onFinished: Lab.preferences.setText("exchange." + name, text)
    }

    // An address on the network. A new one uses TLS unless that is unticked.
    component Address: Line {
        id: address

        property string name
        property alias label: field.label
        readonly property string stored: Lab.preferences.exchange[name] ?? ""
        property bool wantsTls: true
        readonly property bool tls: stored === "" ? wantsTls : stored.startsWith("tls://")

        function store(secure: bool): void {
            const place = field.text.trim().replace("tls://", "")
            wantsTls = secure
            if (place !== "" || stored !== "")
                Lab.preferences.setText("exchange." + name, place !== "" && secure ? "tls://" + place : place)
        }

        Field { id: field; text: address.stored.replace("tls://", ""); hint: qsTr("None"); onFinished: address.store(address.tls) }
        Tick {
            text: qsTr("TLS")
            Accessible.name: address.name === "listen" ? qsTr("TLS for orders") : qsTr("TLS for results")
            ticked: address.tls
            Layout.fillWidth: false
            Layout.alignment: Qt.AlignBottom
            onClicked: address.store(!ticked)
        }
    }

    spacing: 0.55 * Theme.em

    Line {
        Heading { text: qsTr("Where results go") }
        PushButton { text: qsTr("Certificates…"); flat: true; onClicked: certificates.open() }
    }
    Address { name: "mllp"; label: qsTr("HL7 by MLLP, as host:port") }
    Place { name: "hl7"; label: qsTr("Folder for HL7") }
    Place { name: "fhir"; label: qsTr("Folder for FHIR") }
    Place { name: "gdt"; label: qsTr("Folder for GDT") }
    Place { name: "csv"; label: qsTr("Folder for CSV") }
    Place { name: "orders"; label: qsTr("Folder in which orders arrive") }
    Address { name: "listen"; label: qsTr("Port on which orders arrive by MLLP") }
    Line {
        Place { name: "sender"; label: qsTr("Sender") }
        Place { name: "receiver"; label: qsTr("Receiver") }
        Place { name: "facility"; label: qsTr("Facility") }
    }
    Spring {}
    Sheet {
        id: certificates

        title: qsTr("Certificates for TLS")
        ems: 40

        Paragraph { text: qsTr("The hospital's IT staff issue these files, in the format PEM. Keep them in the home folder, so that the backups have them too.") }
        Place { name: "certificate"; label: qsTr("The lab's certificate") }
        Place { name: "key"; label: qsTr("Its private key") }
        Place { name: "authority"; label: qsTr("The authority that vouches for the other side") }
    }
}
