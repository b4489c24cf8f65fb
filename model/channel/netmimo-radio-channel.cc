// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-radio-channel.h"

#include "../support/netmimo-attributes.h"
#include "../support/netmimo-background-clock.h"
#include "netmimo-gain-meter.h"
#include "netmimo-scene-survey.h"

#include "ns3/double.h"
#include "ns3/net-device.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/simulator.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

namespace
{
constexpr double DEFAULT_FREQUENCY_HZ = Carrier().frequencyHz;

Time
GetBlockDuration(const GainMeter& meter)
{
    return NanoSeconds(std::llround(1e9 * meter.GetScene().carrier.blockSeconds));
}

} // namespace

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RadioChannel")
            .SetParent<Channel>()
            .SetGroupName("NetMimo")
            .AddConstructor<RadioChannel>()
            .AddAttribute("Frequency",
                          "The carrier in Hz, for the Doppler shift. Unless this is set, a loss "
                          "model's own takes its place.",
                          AT_CREATION,
                          DoubleValue(DEFAULT_FREQUENCY_HZ),
                          MakeDoubleAccessor(&RadioChannel::m_frequencyHz),
                          MakeDoubleChecker<double>(0, 1e12))
            .AddAttribute("Shadowing",
                          "Standard deviation in dB, on top of any that the loss model has.",
                          AT_CREATION,
                          DoubleValue(0),
                          MakeDoubleAccessor(&RadioChannel::m_shadowingDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("ShadowingDistance",
                          "The distance in metres over which its correlation falls to 1/e.",
                          AT_CREATION,
                          DoubleValue(50),
                          MakeDoubleAccessor(&RadioChannel::m_shadowingDistanceM),
                          MakeDoubleChecker<double>(0.01, 1e6))
            .AddAttribute("UpdateInterval",
                          "How often the gains follow positions, antennas and the loss model.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&RadioChannel::m_updateInterval),
                          MakeTimeChecker(Time(), Days(1)));
    return tid;
}

RadioChannel::RadioChannel()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

RadioChannel::~RadioChannel() = default;

void
RadioChannel::SetScene(Scene scene)
{
    m_meter = std::make_unique<GainMeter>(std::move(scene));
    DrawShadowing();
    Simulator::ScheduleNow(&RadioChannel::Start, Ptr<RadioChannel>(this));
}

int64_t
RadioChannel::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    if (m_meter)
    {
        DrawShadowing();
    }
    return 1;
}

void
RadioChannel::DrawShadowing()
{
    m_meter->SetShadowing(
        {*m_meter->GetScene().layout, m_shadowingDb, m_shadowingDistanceM, *m_random});
}

GainMeter&
RadioChannel::GetMeter() const
{
    if (!m_meter)
    {
        Refuse("this channel has no nodes; use it between Install and Simulator::Destroy");
    }
    return *m_meter;
}

Time
RadioChannel::GetUpdatePeriod() const
{
    return Max(m_updateInterval, GetBlockDuration(GetMeter()));
}

double
RadioChannel::GetFrequency() const
{
    const Scene& scene = m_meter->GetScene();
    const double ofLossHz = LossChain(scene.loss).FindFrequency().value_or(m_frequencyHz);
    if (!scene.frequencyGiven && m_frequencyHz == DEFAULT_FREQUENCY_HZ)
    {
        return ofLossHz;
    }
    if (m_frequencyHz > 0 && std::abs(ofLossHz / m_frequencyHz - 1) > 0.01)
    {
        Note("channels age as at the RadioChannel's Frequency of ",
             m_frequencyHz / 1e9,
             " GHz, but the loss model has ",
             ofLossHz / 1e9,
             " GHz; set it in the loss model alone");
    }
    return m_frequencyHz;
}

void
RadioChannel::Start()
{
    if (m_shadowingDb == 0)
    {
        NoteIdle(*this, {"ShadowingDistance"}, "the Shadowing is 0");
    }
    Update();
    // A random model must be asked at the same times whatever is scheduled, to draw the same.
    const Scene& scene = m_meter->GetScene();
    if (scene.lossMayChange && LossChain(scene.loss).IsRandom())
    {
        RepeatInBackground(GetUpdatePeriod(),
                           [channel = Ptr<RadioChannel>(this)] { channel->Update(); });
    }
}

void
RadioChannel::Measure() const
{
    if (!m_updatedAt || !m_meter->IsMeasured())
    {
        SurveyScene(m_meter->GetScene());
    }
    m_meter->Measure(GetFrequency());
    m_measuredAt = Simulator::Now();
}

void
RadioChannel::Update()
{
    const int64_t period = GetUpdatePeriod().GetTimeStep();
    if (!m_updatedAt || !m_meter->IsMeasured() ||
        Simulator::Now().GetTimeStep() / period != m_updatedAt->GetTimeStep() / period)
    {
        Measure();
        m_updatedAt = Simulator::Now();
        ResumeBackground();
    }
}

void
RadioChannel::DoDispose()
{
    m_meter.reset();
    m_devices.clear();
    Channel::DoDispose();
}

void
RadioChannel::Attach(Ptr<NetDevice> device)
{
    m_devices.push_back(device);
}

const NodeContainer&
RadioChannel::GetSites() const
{
    return GetMeter().GetScene().sites;
}

const NodeContainer&
RadioChannel::GetUsers() const
{
    return GetMeter().GetScene().users;
}

const GainTable&
RadioChannel::GetGains() const
{
    // A slot under way keeps its gains. Update() will measure again, so reading changes no run.
    if (!GetMeter().IsMeasured() ||
        Simulator::Now() > m_measuredAt + GetUpdatePeriod() + GetBlockDuration(*m_meter))
    {
        Measure();
    }
    return m_meter->GetGains();
}

const GainTable&
RadioChannel::GetUplinkGains() const
{
    GetGains();
    return m_meter->GetUplinkGains();
}

std::size_t
RadioChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
RadioChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

} // namespace ns3::netmimo
