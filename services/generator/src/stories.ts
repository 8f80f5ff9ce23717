import { disputeAsFraud, disputeService, refundAbused, refundReturn } from './money-back.ts'
import {
  anyMerchant,
  COUNTRIES,
  compromisedMerchant,
  deviceNamed,
  RISKY_PLACES,
  type Shopper,
  shopperNamed,
} from './population.ts'
import { type Placed, type Purchase, type Scene, VISIT_LEAD_MAX_MS, type Visit } from './scene.ts'
import { DAY_MS, MINUTE_MS, SECOND_MS } from './time.ts'

const REFUND_ABUSERS = 14
const ATTACK_DEVICES = 12

function newAccount(scene: Scene): Shopper {
  const ageMs = VISIT_LEAD_MAX_MS + Math.round(scene.random.next() ** 3 * 20 * DAY_MS)
  return { ...shopperNamed(scene.name, scene.startMs), signupMs: scene.startMs - ageMs }
}

function guest(scene: Scene): Shopper {
  return { ...shopperNamed(scene.name, scene.startMs), id: null }
}

/** Honest people travel, change phones and use VPNs too. */
function usualVisit(scene: Scene, shopper: Shopper): Visit {
  const { random } = scene
  const abroad = random.chance(0.15) ? random.pick(RISKY_PLACES) : random.weighted(COUNTRIES)
  return {
    shopper,
    device: random.chance(0.04) ? deviceNamed(scene.name) : random.pick(shopper.devices),
    place: random.chance(shopper.usesVpn ? 0.3 : 0.04) ? abroad : shopper.country,
    vpn: shopper.usesVpn ? 0.8 : 0.01,
    proxy: 0.012,
    bot: 0.006,
  }
}

function hostileVisit(scene: Scene, shopper: Shopper, bot: number): Visit {
  const { random, world } = scene
  const reused = `${world.seed}-x${random.integer(1, ATTACK_DEVICES)}`
  const abroad = random.chance(0.55) ? random.pick(RISKY_PLACES) : random.weighted(COUNTRIES)
  return {
    shopper,
    device: deviceNamed(random.chance(0.5) ? reused : scene.name),
    place: random.chance(0.7) ? abroad : shopper.country,
    vpn: 0.5,
    proxy: 0.3,
    bot,
  }
}

/** Honest people also send gifts abroad, and now and then buy something dear or very cheap. */
function usualPurchase({ random, startMs }: Scene, shopper: Shopper): Purchase {
  const scale = random.chance(0.025) ? 4 : random.chance(0.03) ? 0.08 : 1
  return {
    atMs: startMs,
    merchant: anyMerchant(random),
    dollars: random.logNormal(shopper.usualSpend * scale, 0.45),
    shipsTo: random.chance(0.03) ? random.weighted(COUNTRIES).code : shopper.country.code,
    isFraud: false,
    paymentRisk: shopper.riskTier === 'high' ? 0.2 : 0.12,
    failureChance: 0.05,
    secureChance: 0.7,
  }
}

/** A stolen payment comes back as a chargeback, or is caught in review. */
function expose(scene: Scene, order: Placed): void {
  if (order.paid && scene.random.chance(0.5)) disputeAsFraud(scene, order)
  else scene.label(order, true)
}

function shopping(scene: Scene): void {
  const { random, world } = scene
  const who = random.next()
  const shopper = who < 0.08 ? guest(scene) : who < 0.12 ? newAccount(scene) : world.knownShopper(random, scene.startMs)
  const visit = usualVisit(scene, shopper)
  scene.arrive(visit)
  let atMs = scene.startMs
  for (let left = random.chance(0.06) ? random.integer(2, 4) : 1; left > 0; left--) {
    const order = scene.buy(visit, { ...usualPurchase(scene, shopper), atMs })
    if (order.paid && random.chance(0.04)) refundReturn(scene, order)
    else if (random.chance(0.03)) scene.label(order, false)
    else if (order.paid && scene.sequels.chance(0.003)) disputeService(scene, order)
    atMs += random.between(0.5, 12) * MINUTE_MS
  }
}

/** A script tries stolen cards with a burst of tiny orders, most of which fail. */
function cardTesting(scene: Scene): void {
  const { random } = scene
  const shopper = { ...(random.chance(0.15) ? guest(scene) : newAccount(scene)), paymentMethod: 'credit_card' }
  const visit = hostileVisit(scene, shopper, 0.6)
  const attempt = { ...usualPurchase(scene, shopper), isFraud: true, paymentRisk: 0.45, secureChance: 0.08 }
  scene.arrive(visit)
  for (let left = random.integer(3, 7); left > 0; left--) {
    expose(scene, scene.buy(visit, { ...attempt, dollars: random.logNormal(2.5, 0.7), failureChance: 0.6 }))
    attempt.atMs += random.between(3, 40) * SECOND_MS
  }
}

/** A stranger spends from someone's account. One in eight does it from the victim's own device. */
function accountTakeover(scene: Scene): void {
  const { random, world } = scene
  const shopper = world.knownShopper(random, scene.startMs)
  const visit = random.chance(0.125) ? usualVisit(scene, shopper) : hostileVisit(scene, shopper, 0.12)
  const shipsTo = random.chance(0.55) ? random.weighted(COUNTRIES).code : shopper.country.code
  scene.arrive(visit)
  let atMs = scene.startMs
  for (let left = random.integer(1, 3); left > 0; left--) {
    const theft = { atMs, shipsTo, isFraud: true, paymentRisk: 0.45, failureChance: 0.15, secureChance: 0.15 }
    const dollars = random.logNormal(shopper.usualSpend * 4, 0.55)
    expose(scene, scene.buy(visit, { ...usualPurchase(scene, shopper), ...theft, dollars }))
    atMs += random.between(2, 20) * MINUTE_MS
  }
}

/** A few real customers keep the goods and claim the money back. Some of their orders are honest. */
function refundAbuse(scene: Scene): void {
  const { random, world } = scene
  const shopper = shopperNamed(`${world.seed}-r${random.integer(1, REFUND_ABUSERS)}`, scene.startMs)
  const visit = usualVisit(scene, shopper)
  const isFraud = random.chance(0.85)
  scene.arrive(visit)
  const order = scene.buy(visit, { ...usualPurchase(scene, shopper), isFraud, failureChance: 0 })
  if (isFraud) refundAbused(scene, order)
}

/** Ordinary-looking charges at a merchant whose honest trade goes on meanwhile. */
function merchantCompromise(scene: Scene): void {
  const { random, world } = scene
  const shopper = world.knownShopper(random, scene.startMs)
  const visit = usualVisit(scene, shopper)
  const merchant = compromisedMerchant(world.seed, random, scene.startMs)
  const charge = { merchant, isFraud: true, paymentRisk: 0.28, secureChance: 0.2 }
  scene.arrive(visit)
  expose(scene, scene.buy(visit, { ...usualPurchase(scene, shopper), ...charge }))
}

/** A customer disputes a purchase of their own. Nothing gives it away beforehand. */
function falseDispute(scene: Scene): void {
  const shopper = scene.world.knownShopper(scene.random, scene.startMs)
  const visit = usualVisit(scene, shopper)
  scene.arrive(visit)
  expose(scene, scene.buy(visit, { ...usualPurchase(scene, shopper), isFraud: true }))
}

/** Weighted so that about 3% of orders are fraud. */
const STORIES = [
  { tell: shopping, weight: 978.2 },
  { tell: cardTesting, weight: 2.4 },
  { tell: accountTakeover, weight: 4.4 },
  { tell: refundAbuse, weight: 5.5 },
  { tell: merchantCompromise, weight: 8.5 },
  { tell: falseDispute, weight: 2.8 },
]

/** Averages over all stories, for turning a wanted rate into a number of scenes. */
export const ORDERS_PER_SCENE = 1.13
export const EVENTS_PER_ORDER = 3.8

export function tellStory(scene: Scene): void {
  scene.random.weighted(STORIES).tell(scene)
}
