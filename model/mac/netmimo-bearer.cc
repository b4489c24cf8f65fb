// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-bearer.h"

#include "netmimo-bearer-header.h"

#include "ns3/boolean.h"
#include "ns3/lte-rlc-header.h"
#include "ns3/lte-rlc-um.h"

namespace ns3::netmimo
{

namespace
{

// The fixed header of a PDU, and at least what each further packet in it adds.
constexpr uint32_t RLC_HEADER_BYTES = 2;
constexpr uint8_t LOGICAL_CHANNEL = 3;
// Keeps the 16-bit length of an RLC header from overflowing, and the RLC's buffer short.
constexpr uint32_t MAX_PDU_BYTES = 32768;

} // namespace

Bearer::Bearer(DeliverCallback deliver, LoseCallback lose)
    : m_deliver(std::move(deliver)),
      m_lose(std::move(lose)),
      m_sender(CreateObject<LteRlcUm>()),
      m_receiver(CreateObject<LteRlcUm>())
{
    for (const auto& rlc : {m_sender, m_receiver})
    {
        rlc->SetLcId(LOGICAL_CHANNEL);
        rlc->SetLteMacSapProvider(this);
        rlc->SetLteRlcSapUser(this);
    }
    m_sender->SetAttribute("MaxTxBufferSize", UintegerValue(1U << 30));
    // Not every ns-3 version has these. PDUs never overtake each other, so a gap is a loss.
    m_sender->SetAttributeFailSafe("EnablePdcpDiscarding", BooleanValue(false));
    m_receiver->SetAttributeFailSafe("ReorderingTimer", TimeValue(Time()));
}

Bearer::~Bearer()
{
    m_sender->Dispose();
    m_receiver->Dispose();
}

void
Bearer::Enqueue(Ptr<const Packet> packet, uint16_t protocol)
{
    m_entries.push_back({packet->Copy(), protocol});
    m_waitingBytes += packet->GetSize();
}

uint64_t
Bearer::GetWaitingBytes() const
{
    return m_waitingBytes;
}

uint64_t
Bearer::GetNWaiting() const
{
    return m_entries.size() - m_fed;
}

uint64_t
Bearer::GetNOutstanding() const
{
    return m_entries.size();
}

uint64_t
Bearer::GetBacklogBytes() const
{
    return m_waitingBytes + GetNWaiting() * (BearerHeader::SIZE + RLC_HEADER_BYTES) +
           (m_bytesInRlc > 0 ? m_bytesInRlc + RLC_HEADER_BYTES : 0);
}

void
Bearer::FeedRlc()
{
    const Entry& entry = m_entries[m_fed];
    BearerHeader header;
    header.protocol = entry.protocol;
    header.sequence = static_cast<uint16_t>(m_oldestSequence + m_fed);
    ++m_fed;
    m_waitingBytes -= entry.packet->GetSize();

    // Not a Copy(), which would share its metadata: where the RLC cuts between two headers and
    // adds its own, ns-3 rewrites that shared list and so corrupts the packet that was offered.
    const auto sdu = Create<Packet>();
    sdu->AddHeader(header);
    sdu->AddAtEnd(entry.packet);
    m_bytesInRlc += sdu->GetSize();
    m_sender->GetLteRlcSapProvider()->TransmitPdcpPdu({sdu, 0, LOGICAL_CHANNEL});
}

uint32_t
Bearer::Send(uint32_t bytes, std::vector<Ptr<Packet>>& pdus)
{
    // A packet of more than 2047 bytes ends a PDU, so one opportunity may not fill the block.
    uint32_t used = 0;
    while (bytes - used > RLC_HEADER_BYTES && GetBacklogBytes() > 0)
    {
        const uint32_t room = std::min(bytes - used, MAX_PDU_BYTES);
        while (m_bytesInRlc < room && GetNWaiting() > 0)
        {
            FeedRlc();
        }
        m_sender->GetLteMacSapUser()->NotifyTxOpportunity({room, 0, 0, 0, 0, LOGICAL_CHANNEL});
        LteRlcHeader header;
        m_bytesInRlc -= m_latestPdu->GetSize() - m_latestPdu->PeekHeader(header);
        used += m_latestPdu->GetSize();
        pdus.push_back(m_latestPdu);
        m_latestPdu = nullptr;
    }
    return used;
}

void
Bearer::TransmitPdu(TransmitPduParameters params)
{
    m_latestPdu = params.pdu;
}

void
Bearer::ReportBufferStatus(ReportBufferStatusParameters /* params */)
{
    // The reports lag behind what has been sent; m_bytesInRlc does not.
}

void
Bearer::Receive(Ptr<Packet> pdu)
{
    m_receiver->GetLteMacSapUser()->ReceivePdu({pdu, 0, LOGICAL_CHANNEL});
}

void
Bearer::ReceivePdcpPdu(Ptr<Packet> sdu)
{
    BearerHeader header;
    sdu->RemoveHeader(header);
    while (m_fed > 0)
    {
        const Ptr<const Packet> offered = m_entries.front().packet;
        m_entries.pop_front();
        --m_fed;
        if (m_oldestSequence++ == header.sequence)
        {
            // The bytes are those that crossed the link; the empty fragment brings the tags.
            const Ptr<Packet> packet = offered->CreateFragment(0, 0);
            packet->AddAtEnd(sdu);
            m_deliver(packet, header.protocol);
            return;
        }
        m_lose(offered);
    }
}

} // namespace ns3::netmimo
