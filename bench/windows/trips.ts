import { hash } from 'node:crypto'

const AREAS = 77
const LOCATIONS_PER_AREA = 4

/**
 * A made-up trip with the fields and field sizes of Chicago's. The same number always gives the same trip.
 * About one in fifty has no money, and one in twenty no place of pickup.
 */
export function tripAt(number: number, timeMs: number): Record<string, string | number | null> {
  const bytes = hash('sha512', String(number), 'buffer')
  const draw = (place: number, below: number): number => bytes.readUInt16LE(2 * place) % below
  const money = (cents: number): number | null => (draw(0, 50) === 0 ? null : cents / 100)
  const [fare, tips] = [325 + draw(1, 6_000), draw(2, 900)]
  const area = 1 + draw(3, AREAS)
  const spot = area * LOCATIONS_PER_AREA + draw(4, LOCATIONS_PER_AREA)
  const [latitude, longitude] = [(41_700_000 + spot * 997) / 1e6, (-87_800_000 + spot * 631) / 1e6]
  const known = draw(5, 20) > 0
  const seconds = 60 + draw(6, 3_000)
  return {
    trip_id: bytes.toString('hex', 24, 44),
    taxi_id: bytes.toString('hex'),
    trip_start_timestamp: new Date(timeMs).toISOString(),
    trip_end_timestamp: new Date(timeMs + seconds * 1000).toISOString(),
    trip_seconds: seconds,
    trip_miles: draw(7, 2_000) / 100,
    pickup_census_tract: 17_031_000_000 + spot,
    dropoff_census_tract: 17_031_000_000 + draw(8, 900),
    pickup_community_area: known ? area : null,
    dropoff_community_area: 1 + draw(9, AREAS),
    fare: money(fare),
    tips: money(tips),
    tolls: money(0),
    extras: money(100),
    trip_total: money(fare + tips + 100),
    payment_type: tips % 2 === 0 ? 'Credit Card' : 'Cash',
    company: `Taxi Company ${draw(10, 30)}`,
    pickup_centroid_latitude: known ? latitude : null,
    pickup_centroid_longitude: known ? longitude : null,
    pickup_centroid_location: known ? `POINT (${longitude} ${latitude})` : null,
    dropoff_centroid_latitude: 41.880994471,
    dropoff_centroid_longitude: -87.632746489,
    dropoff_centroid_location: 'POINT (-87.6327464887 41.8809944707)',
  }
}
